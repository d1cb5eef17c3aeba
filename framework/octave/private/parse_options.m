function options = parse_options(pairs)
% Name-value pairs as a struct, whose fields are the program's flags with underscores for dashes.
  if mod(numel(pairs), 2) == 1
    error('hullfit:input', 'hullfit: options come in pairs, as in ''bound'', 0.1');
  end
  plurals = struct('signals', 'signal', 'constraints', 'constraint');
  options = struct();
  for k = 1:2:numel(pairs)
    given = text_list(pairs{k}, 'an option''s name');
    name = lower(strrep(strjoin(given, ' '), '-', '_'));
    if isfield(plurals, name)
      name = plurals.(name);
    end
    if ~isvarname(name) || any(strcmp(name, {'help', 'dry_run', 'save_pipeline'}))
      error('hullfit:input', ['hullfit: ''%s'' is not an option here; options come in pairs, ' ...
                              'as in ''bound'', 0.1'], strjoin(given, ' '));
    end
    if isfield(options, name)
      error('hullfit:input', 'hullfit: the option ''%s'' is given twice', name);
    end
    options.(name) = pairs{k + 1};
  end
end
