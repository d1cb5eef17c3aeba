function bands = hullfit_predict(fit, data, varargin)
%HULLFIT_PREDICT Where each measurement may fall, by a fitted set.
%   BANDS = HULLFIT_PREDICT(FIT, DATA) returns a struct of column vectors: row, and y_lower and
%   y_upper for each output y. A model with lags has no band for the first rows, so index DATA by
%   BANDS.row.
%
%   FIT is from HULLFIT_FIT or HULLFIT_RUN, or a saved result's file name. DATA is as in
%   HULLFIT_FIT, but one record, and needs no outputs. The options are the flags of
%   "hullfit predict", as in
%
%     bands = hullfit_predict(fit, struct('x', 0:10), 'noise_free', true);
%
%   See also HULLFIT_FIT, HULLFIT_CHECK.
  narginchk(2, Inf);
  bands = replay('predict', fit, data, parse_options(varargin));
end
