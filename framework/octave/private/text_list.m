function list = text_list(value, what)
% Text, or several pieces of it, as a row of cells.
  if isstring(value)
    value = cellstr(value);
  elseif ischar(value)
    value = {value};
  end
  if ~iscellstr(value) || any(cellfun('size', value, 1) > 1) %#ok<ISCLSTR>
    error('hullfit:input', 'hullfit: %s must be text', what);
  end
  list = reshape(value, 1, []);
end
