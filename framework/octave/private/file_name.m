function name = file_name(value, what)
% A file's name as the program needs it: it does not expand ~, and takes - for a stream.
  names = text_list(value, what);
  if numel(names) ~= 1 || isempty(names{1})
    error('hullfit:input', 'hullfit: %s must be one file''s name', what);
  end
  name = names{1};
  if strncmp(name, '~/', 2)
    name = [getenv('HOME') name(2:end)];
  elseif strcmp(name, '-')
    name = './-';
  end
end
