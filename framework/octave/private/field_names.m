function names = field_names(names)
% Any names as distinct identifiers. Those that are identifiers already stay as they are.
  odd = ~cellfun(@isvarname, names);
  for k = 1:numel(names)
    if odd(k) || any(strcmp(names{k}, names(1:k - 1)))
      others = names([1:k - 1, k + 1:end]);
      names{k} = matlab.lang.makeUniqueStrings(matlab.lang.makeValidName(names{k}), others);
    end
  end
end
