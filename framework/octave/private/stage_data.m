function block = stage_data(data, folder, name, constants)
% Data in any accepted form as a pipeline's block: a row of cells in block.file, and maybe
% block.rows. Columns go into MAT files in FOLDER, so that the program gets the very same doubles.
% CONSTANTS names the scalars that must not be taken for columns of one row.
  if isstring(data)
    data = cellstr(data);
  elseif isstruct(data)
    data = num2cell(data);
  elseif ~iscell(data)
    data = {data};
  end
  if isempty(data)
    error('hullfit:input', 'hullfit: no data are given');
  end
  block.file = cell(1, numel(data));
  for k = 1:numel(data)
    if ischar(data{k}) || isstring(data{k})
      block.file{k} = file_name(data{k}, 'the data');
      continue
    end
    [names, values] = variables_of(data{k});
    if count_rows(names, values) == 1
      if numel(data) > 1
        error('hullfit:input', 'hullfit: record %d has only one row; join it to another', k);
      end
      % In a MAT file a scalar is a constant. So add a second row, and leave it out again.
      padded = cellfun(@isnumeric, values) & ~ismember(names, constants);
      values(padded) = cellfun(@(value) {[value; NaN]}, values(padded));
      block.rows = [1 1];
    end
    block.file{k} = [folder '/' name repmat(sprintf('-%d', k), 1, numel(data) > 1) '.mat'];
    parts = cellfun(@mat_variable, names, values, 'UniformOutput', false);
    write_file(block.file{k}, [parts{:}]);
  end
end

function [names, values] = variables_of(record)
% Each value is a column of doubles, a scalar, or a blank in place of what is not real numbers.
  if isa(record, 'table') || isa(record, 'timetable')
    fields = record.Properties.VariableNames;
  elseif isstruct(record) && isscalar(record)
    fields = fieldnames(record);
  else
    error('hullfit:input', ['hullfit: data must be a struct of vectors, a table or a file''s ' ...
                            'name, not a %s; try struct(''x'', x, ''y'', y)'], class(record));
  end
  names = {};
  values = {};
  for field = reshape(fields, 1, [])
    value = as_doubles(record.(field{1}), field{1});
    if isstruct(record) && isvector(value)
      value = value(:);
    end
    if size(value, 2) == 1
      names(end + 1) = field; %#ok<AGROW>
    else
      names = [names, arrayfun(@(k) {sprintf('%s_%d', field{1}, k)}, 1:size(value, 2))]; %#ok<AGROW>
    end
    values = [values, num2cell(value, 1)]; %#ok<AGROW>
  end
end

function numbers = as_doubles(value, name)
  if ~(isnumeric(value) || islogical(value)) || ~isreal(value) || ~ismatrix(value) || isempty(value)
    % Kept as text, so that the program can say why it is no column.
    numbers = ' ';
    return
  end
  numbers = full(double(value));
  if isinteger(value) && any(numbers(:) ~= value(:))
    error('hullfit:input', ['hullfit: ''%s'' has integers with more digits than a double holds; ' ...
                            'subtract the first from all'], name);
  end
end

function count = count_rows(names, values)
  counts = cellfun(@(value) isnumeric(value) * numel(value), values);
  [count, longest] = max([counts, 0]);
  if count == 0
    error('hullfit:input', 'hullfit: the data have no real numbers');
  end
  other = find(counts > 1 & counts < count, 1);
  if ~isempty(other)
    error('hullfit:input', 'hullfit: ''%s'' has %d values, but ''%s'' has %d', ...
          names{other}, counts(other), names{longest}, count);
  end
end

function parts = mat_variable(name, value)
% Level 4 of the format, written here because save takes only names that are identifiers. The header
% has the type (0 for doubles, 1 for text), the size, 0 for real, and the length of the name.
  label = [to_bytes(name), uint8(0)];
  parts = {int32([ischar(value), numel(value), 1, 0, numel(label)]), label, double(value)};
end
