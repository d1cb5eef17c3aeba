function bytes = to_bytes(text)
% Text as UTF-8. Octave's characters are such bytes already.
  if is_octave()
    bytes = uint8(text);
  else
    bytes = unicode2native(text, 'UTF-8');
  end
end
