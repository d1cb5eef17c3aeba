function value = from_json(text)
% The program's JSON, with every number correctly rounded, which jsondecode does not promise.
% A list of numbers is a column, with NaN for null, and equally long ones are a matrix's rows.
% Any other list is a column of cells, and null by itself is [].
  tokens = regexp(text, '"(?:[^"\\]++|\\.)*+"|\[[-+.\de, nul]*+\]|[-+.\w]++|[{}\[\]]', 'match');
  value = parse(tokens, 1);
end

function [value, next] = parse(tokens, next)
  token = tokens{next};
  next = next + 1;
  if strcmp(token, '{')
    [items, next] = parse_until('}', tokens, next);
    value = cell2struct(items(2:2:end, 1), field_names(items(1:2:end, 1)), 1);
  elseif strcmp(token, '[')
    [value, next] = parse_until(']', tokens, next);
    if all(cellfun('isclass', value, 'double') & cellfun('size', value, 2) == 1) && ...
       all(cellfun('size', value, 1) == size(value{1}, 1))
      value = [value{:}]';
    end
  elseif token(1) == '['
    value = sscanf(strrep(token(2:end - 1), 'null', 'NaN'), '%f,');
  elseif any(token(1) == '"tfn')
    value = jsondecode(token);
  else
    value = sscanf(token, '%f');
  end
end

function [items, next] = parse_until(closer, tokens, next)
  items = cell(0, 1);
  count = 0;
  while ~strcmp(tokens{next}, closer)
    count = count + 1;
    if count > numel(items)
      items{2 * count, 1} = [];
    end
    [items{count}, next] = parse(tokens, next);
  end
  items = items(1:count, 1);
  next = next + 1;
end
