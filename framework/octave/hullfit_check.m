function flagged = hullfit_check(fit, data, varargin)
%HULLFIT_CHECK The rows that a fitted set cannot explain.
%   FLAGGED = HULLFIT_CHECK(FIT, DATA) returns a struct of column vectors: row, and y, y_lower and
%   y_upper for each output y. They are empty if the set explains every row.
%
%   FIT and DATA are as in HULLFIT_PREDICT. The options are the flags of "hullfit check". With
%   'all', every row is listed, and the logical field flagged marks those at fault:
%
%     checked = hullfit_check(fit, data, 'all', true, 'missing', 'skip');
%
%   See also HULLFIT_FIT, HULLFIT_PREDICT.
  narginchk(2, Inf);
  options = parse_options(varargin);
  flagged = replay('check', fit, data, options);
  if isfield(options, 'all') && options.all
    names = fieldnames(flagged);
    flagged.(names{end}) = logical(flagged.(names{end}));
  end
end
