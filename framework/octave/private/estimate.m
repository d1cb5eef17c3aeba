function results = estimate(command, options, operands, folder, input)
% Runs fit or run, and returns a struct for each estimator.
  if isfield(options, 'derived')
    options = with_setting(rmfield(options, 'derived'), 'derived', options.derived);
  end
  if isfield(options, 'validate')
    if isnumeric(options.validate)
      block.rows = options.validate;
    else
      block = stage_data(options.validate, folder, 'validate', {});
    end
    options = with_setting(rmfield(options, 'validate'), 'validate', block);
  end
  if isfield(options, 'json')
    options.json = file_name(options.json, 'the option ''json''');
  else
    options.json = [folder '/result.json'];
  end
  [summary, failure] = call_program(command, options, operands, folder, input);
  results = to_results(without_folder(read_text(options.json), folder));
  [results.summary] = deal(without_folder(summary, folder));
  is_failed = strcmp({results.status}, 'failed');
  if any(is_failed) && ~all(is_failed)
    warning('hullfit:failed', '%s', failure);
  elseif ~isempty(failure)
    error('hullfit:failed', '%s', failure);
  end
end
