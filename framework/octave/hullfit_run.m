function results = hullfit_run(pipeline, varargin)
%HULLFIT_RUN Run a hullfit pipeline.
%   RESULTS = HULLFIT_RUN(PIPELINE) takes a YAML file's name, or a struct with the same keys. It
%   returns a struct array with an element for each estimator, each as from HULLFIT_FIT. With no
%   output the program's table is printed.
%
%   In a struct, lists are cell arrays or vectors, paths start from the working folder, and the
%   fields data and validate may be structs of vectors or tables.
%
%   The options are the flags of "hullfit run". 'data' takes the same forms as in HULLFIT_FIT.
%
%     results = hullfit_run('heater.yaml', 'data', struct('u', u, 'y', y), 'report', 'heater.html');
%
%     pipeline.data = struct('x', x, 'y', y);
%     pipeline.model = struct('output', 'y', 'regressors', 'x', 'intercept', true);
%     pipeline.noise.bound = 0.1;
%     pipeline.estimators = {'polytope', 'ellipsoid'};
%     results = hullfit_run(pipeline);
%
%   See also HULLFIT_FIT, HULLFIT_PREDICT, HULLFIT_CHECK.
  narginchk(1, Inf);
  options = parse_options(varargin);
  [folder, cleanup] = scratch_folder(); %#ok<ASGLU>
  if isfield(options, 'data')
    block = stage_data(options.data, folder, 'data', {});
    options.data = block.file;
    if isfield(block, 'rows')
      options = with_setting(options, 'data.rows', block.rows);
    end
  end
  if isstruct(pipeline) && isscalar(pipeline)
    if isfield(options, 'data') && ~isfield(pipeline, 'data')
      pipeline.data.file = options.data;
    end
    for key = {'data', 'validate'}
      if isfield(pipeline, key{1})
        pipeline.(key{1}) = stage_block(pipeline.(key{1}), folder, key{1});
      end
    end
    % Read from standard input, its paths start from the working folder.
    found = estimate('run', options, {'-'}, folder, to_yaml(pipeline));
  else
    found = estimate('run', options, {file_name(pipeline, 'the pipeline')}, folder, '');
  end
  if nargout > 0
    results = found;
  else
    fprintf('%s', found(1).summary);
  end
end

function block = stage_block(block, folder, name)
% Turns the columns in a pipeline's data block, or those that stand in for it, into files.
  if ~isstruct(block) || ~any(isfield(block, {'file', 'values', 'rows'}))
    block = stage_data(block, folder, name, {});
  elseif isfield(block, 'values') && ~isfield(block, 'file')
    staged = stage_data(block.values, folder, name, {});
    block = rmfield(block, 'values');
    block.file = staged.file;
    if isfield(staged, 'rows') && ~isfield(block, 'rows')
      block.rows = staged.rows;
    end
  end
end
