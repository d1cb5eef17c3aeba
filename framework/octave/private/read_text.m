function text = read_text(file)
  [id, complaint] = fopen(file, 'r');
  if id < 0
    error('hullfit:failed', 'hullfit: cannot read %s: %s', file, complaint);
  end
  closer = onCleanup(@() fclose(id));
  bytes = fread(id, [1 Inf], '*uint8');
  if is_octave()
    text = char(bytes);
  else
    text = native2unicode(bytes, 'UTF-8');
  end
end
