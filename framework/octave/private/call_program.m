function [output, failure] = call_program(command, options, operands, folder, input)
% Runs the program with INPUT as its standard input. Its errors become errors, and its warnings and
% notes warnings. If it failed and yet wrote a file, as when one estimator of several fails, the
% errors are left to the caller, as the text FAILURE.
  words = [{find_program(), command}, to_flags(options), {'--'}, operands];
  files = strcat({[folder '/']}, {'script', 'input', 'output', 'messages'});
  script = sprintf('exec %s <%s >%s 2>%s\n', strjoin(cellfun(@(word) {quote(word)}, words), ' '), ...
                   quote(files{2}), quote(files{3}), quote(files{4}));
  if ~is_octave()
    % MATLAB puts its own, older C++ library there.
    script = ['unset LD_LIBRARY_PATH; ' script];
  end
  % MATLAB would hand a command line to the user's own shell, whose quoting may differ.
  write_file(files{1}, {to_bytes(script)});
  write_file(files{2}, {to_bytes(input)});
  status = system(['/bin/sh ' quote(files{1})]);
  messages = strsplit(without_folder(read_text(files{4}), folder), newline());
  contradicted = 3;
  if ~(status == 0 || status == contradicted || (status == 1 && any(strncmp(messages, 'wrote ', 6))))
    fail(status, messages);
  end
  [kinds, texts] = strtok(messages, ':');
  for k = find(ismember(kinds, {'warning', 'note'}))
    warning(['hullfit:' kinds{k}], 'hullfit%s\n', texts{k});
  end
  failure = strjoin(strcat('hullfit', texts(strcmp(kinds, 'error'))), newline());
  output = read_text(files{3});
end

function program = find_program()
% This file is installed in PREFIX/share/hullfit/octave/private. Elsewhere, the PATH is searched.
  prefix = mfilename('fullpath');
  for level = 1:5
    prefix = fileparts(prefix);
  end
  program = [prefix '/bin/hullfit'];
  if ~isfile(program)
    program = 'hullfit';
  end
end

function quoted = quote(word)
% Within single quotes a shell gives no character a meaning, but for the closing quote.
  if any(word == 0)
    error('hullfit:input', 'hullfit: text cannot hold the character NUL');
  end
  quoted = ['''' strrep(word, '''', '''\''''') ''''];
end

function fail(status, messages)
  text = strtrim(strjoin(messages, newline()));
  if strncmp(text, 'error: ', 7)
    text = text(8:end);
  end
  switch status
    case 2
      error('hullfit:input', 'hullfit: %s', text);
    case 127
      error('hullfit:failed', ['hullfit: the program is neither installed with these functions ' ...
                               'nor on the PATH (%s)'], text);
    otherwise
      error('hullfit:failed', 'hullfit: the program ended with status %d: %s', status, text);
  end
end
