function options = with_setting(options, key, value)
% Sets a key of the pipeline that has no flag of its own, ahead of the user's settings.
  settings = {[key '=' to_yaml(value)]};
  if isfield(options, 'set')
    settings = [settings, text_list(options.set, 'the option ''set''')];
  end
  options.set = settings;
end
