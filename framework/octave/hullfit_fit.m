function fit = hullfit_fit(data, varargin)
%HULLFIT_FIT Guaranteed bounds on parameters, from data with bounded errors.
%   FIT = HULLFIT_FIT(DATA, EQUATION, 'bound', B) finds every value of the parameters that explains
%   DATA with errors of at most B. Names in EQUATION that are not columns are the parameters.
%
%   DATA is a struct of vectors, a table, a file's name, or a cell array of several such records.
%   NaN is a missing value. EQUATION is text, or a cell array with one for each output; leave it
%   out with 'arx' or 'oe'. The options are the flags of "hullfit fit", as in
%
%     fit = hullfit_fit(struct('x', x, 'y', y), 'y = a*x + b', 'bound', 0.1);
%     fit = hullfit_fit(data, 'y = A*exp(-t/tau)', 'bound', 0.1, 'prior', struct('tau', [1 100]));
%     fit = hullfit_fit(data, 'arx', 'y', 'input', 'u', 'na', 2, 'nb', 2, 'confidence', 0.95);
%
%   and also 'derived', a struct of expressions, and 'validate', more data or [FIRST LAST] rows.
%
%   FIT has the fields of a saved result, such as parameters, lower, upper, estimate and status,
%   and summary, the program's table. With no output the table is printed. An empty set is a result
%   with a warning, and its ends are NaN.
%
%   See also HULLFIT_PREDICT, HULLFIT_CHECK, HULLFIT_RUN.
  narginchk(2, Inf);
  equations = {};
  if mod(numel(varargin), 2) == 1
    equations = text_list(varargin{1}, 'the equation');
    varargin(1) = [];
  end
  options = parse_options(varargin);
  [folder, cleanup] = scratch_folder(); %#ok<ASGLU>
  [block, options] = stage_with_options(data, options, folder, {});
  result = estimate('fit', options, [block.file, equations], folder, '');
  if nargout > 0
    fit = result;
  else
    fprintf('%s', result(1).summary);
  end
end
