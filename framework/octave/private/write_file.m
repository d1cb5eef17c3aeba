function write_file(file, parts)
% Writes a cell array of numeric arrays end to end, each in its own class, little-endian.
  [id, complaint] = fopen(file, 'w', 'ieee-le');
  if id < 0
    error('hullfit:failed', 'hullfit: cannot write %s: %s', file, complaint);
  end
  closer = onCleanup(@() fclose(id));
  for k = 1:numel(parts)
    % Seeking flushes the buffer, so that a full disk shows.
    if fwrite(id, parts{k}, class(parts{k})) < numel(parts{k}) || fseek(id, 0, 'cof') ~= 0
      error('hullfit:failed', 'hullfit: cannot write %s; the disk may be full', file);
    end
  end
end
