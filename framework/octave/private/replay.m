function columns = replay(command, fit, data, options)
% Puts new data to a fitted set, and returns the program's CSV as a struct of columns.
  [folder, cleanup] = scratch_folder(); %#ok<ASGLU>
  constants = {};
  if ischar(fit) || isstring(fit)
    saved = file_name(fit, 'the fit');
  elseif isstruct(fit) && isscalar(fit) && all(isfield(fit, {'json', 'name'}))
    saved = [folder '/fit.json'];
    write_file(saved, {to_bytes(fit.json)});
    if ~isfield(options, 'estimator')
      options.estimator = fit.name;
    end
    if isfield(fit, 'constants')
      constants = fieldnames(fit.constants);
    end
  else
    error('hullfit:input', ['hullfit: the fit must be one result of hullfit_fit or hullfit_run, ' ...
                            'such as results(1), or a saved result''s file name']);
  end
  [block, options] = stage_with_options(data, options, folder, constants);
  columns = from_csv(call_program(command, options, [{saved}, block.file], folder, ''));
end

function columns = from_csv(text)
  header_end = find(text == newline(), 1);
  names = regexp(text(1:header_end - 1), '(?:"[^"]*")+|[^,]+', 'match');
  % Take off the quotes, and the apostrophe that keeps a spreadsheet from seeing a formula.
  names = regexprep(names, {'^"|"$', '""', '^''(?= *[-+=@])'}, {'', '"', ''});
  numbers = sscanf(strrep(text(header_end + 1:end), ',', ' '), '%f');
  numbers = reshape(numbers, numel(names), [])';
  columns = cell2struct(num2cell(numbers, 1), field_names(names), 2);
end
