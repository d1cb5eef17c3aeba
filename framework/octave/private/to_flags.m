function flags = to_flags(options)
% Each value is joined to its flag by an equals sign, so that none can be taken for a flag.
  flags = {};
  for name = fieldnames(options)'
    flag = ['--' strrep(name{1}, '_', '-')];
    value = options.(name{1});
    if islogical(value) && isscalar(value)
      flags = [flags, repmat({flag}, 1, double(value))]; %#ok<AGROW>
    else
      values = values_of(name{1}, value);
      flags = [flags, cellfun(@(each) {[flag '=' each]}, values)]; %#ok<AGROW>
    end
  end
end

function values = values_of(name, value)
  if any(strcmp(name, {'prior', 'signal'})) && isstruct(value)
    values = cellfun(@(key) {[key '=' argument(value.(key), name)]}, fieldnames(value)');
  elseif any(strcmp(name, {'prior', 'signal', 'constraint', 'plugin', 'plugin_path', 'set', 'data'}))
    values = text_list(value, ['the option ''' name '''']);
  elseif strcmp(name, 'report')
    values = {file_name(value, 'the option ''report''')};
  else
    values = {argument(value, name)};
  end
end

function text = argument(value, name)
  if isempty(value)
    error('hullfit:input', 'hullfit: the option ''%s'' is empty', name);
  elseif ischar(value) || (isstring(value) && isscalar(value))
    text = char(value);
  else
    text = to_yaml(value);
  end
end
