function results = to_results(json)
% A saved result as a struct array: each estimator's entry, with the keys that they share.
  saved = from_json(json);
  shared = rmfield(saved, 'results');
  shared.json = json;
  results = struct();
  for k = 1:numel(saved.results)
    entry = restore_nulls(saved.results{k}, numel(saved.parameters));
    entry.notes = [cell(0, 1); shared.notes; entry.notes];
    for part = {shared, struct('message', '', 'conflict', [], 'validation', []), entry}
      for name = fieldnames(part{1})'
        results(k, 1).(name{1}) = part{1}.(name{1});
      end
    end
  end
end

function entry = restore_nulls(entry, count)
% JSON has null for an infinite number and for an unknown one. The place tells which it is.
  entry = with_open_box(entry);
  entry.set = with_open_box(entry.set);
  entry.derived = with_open_ranges(entry.derived);
  if isstruct(entry.dynamics)
    entry.dynamics.gain = with_open_ranges(entry.dynamics.gain);
  end
  if isempty(entry.volume) && strcmp(entry.status, 'unbounded')
    entry.volume = Inf;
  end
  sizes = struct('lower', count, 'upper', count, 'estimate', count, 'center', count, ...
                 'volume', 1, 'gap', 1);
  for name = fieldnames(sizes)'
    if isempty(entry.(name{1}))
      entry.(name{1}) = NaN(sizes.(name{1}), 1);
    end
  end
end

function box = with_open_box(box)
  if isfield(box, 'lower') && isfield(box, 'upper')
    box.lower(isnan(box.lower)) = -Inf;
    box.upper(isnan(box.upper)) = Inf;
  end
  if isfield(box, 'within')
    box.within = with_open_box(box.within);
  end
end

function ranges = with_open_ranges(ranges)
  if isstruct(ranges)
    ranges = structfun(@with_open_ranges, ranges, 'UniformOutput', false);
  else
    widest = [-Inf; Inf];
    ranges(isnan(ranges)) = widest(isnan(ranges));
  end
end
