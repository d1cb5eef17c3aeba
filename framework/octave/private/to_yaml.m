function text = to_yaml(value)
% A value as one line of YAML. jsonencode alone would lose digits and infinities.
  if isstring(value)
    value = cellstr(value);
    if isscalar(value)
      value = value{1};
    end
  end
  if ischar(value)
    text = jsonencode(value);
  elseif isa(value, 'containers.Map')
    text = map(keys(value), values(value));
  elseif isstruct(value) && isscalar(value)
    text = map(fieldnames(value), struct2cell(value));
  elseif iscell(value)
    text = ['[' strjoin(each_to_yaml(value), ', ') ']'];
  elseif ~(isstruct(value) || islogical(value) || (isnumeric(value) && isreal(value)))
    error('hullfit:input', 'hullfit: a setting must be text, real numbers, a cell or a struct');
  elseif isvector(value) && ~isscalar(value)
    text = to_yaml(num2cell(value));
  elseif ~isscalar(value)
    text = to_yaml(num2cell(value, 2));
  elseif islogical(value)
    text = mat2str(value);
  else
    text = number(double(value));
  end
end

function texts = each_to_yaml(items)
  texts = cellfun(@to_yaml, reshape(items, 1, []), 'UniformOutput', false);
end

function text = map(names, items)
  text = ['{' strjoin(strcat(each_to_yaml(names), {': '}, each_to_yaml(items)), ', ') '}'];
end

function text = number(value)
% The fewest digits that read back as the same double, so that 0.1 stays as it was typed.
  if ~isfinite(value)
    text = strrep(strrep(sprintf('%g', value), 'Inf', '.inf'), 'NaN', '.nan');
    return
  end
  for digits = 15:17
    text = sprintf('%.*g', digits, value);
    if sscanf(text, '%f') == value
      return
    end
  end
end
