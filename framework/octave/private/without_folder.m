function text = without_folder(text, folder)
% The user never saw the temporary files, so the program's words should not name them.
  text = strrep(text, [folder '/data.mat'], 'the data');
  text = strrep(text, [folder '/validate.mat'], 'the validation data');
  text = strrep(text, [folder '/'], '');
end
