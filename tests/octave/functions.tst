## The Octave functions, on simulated data. Run by Octave's own `test`.

%!function [cleanup, folder] = workspace()
%!  ## An awkwardly named working folder. Temporary files go to its folder tmp.
%!  folder = [tempname() ' it''s $HOME `x` "q" \ é'];
%!  mkdir([folder '/tmp']);
%!  before = {pwd(), getenv('TMPDIR')};
%!  cd(folder);
%!  setenv('TMPDIR', [folder '/tmp']);
%!  cleanup = onCleanup(@() leave(folder, before{:}));
%!endfunction

%!function leave(folder, working, temporary)
%!  cd(working);
%!  setenv('TMPDIR', temporary);
%!  confirm_recursive_rmdir(false, 'local');
%!  rmdir(folder, 's');
%!endfunction

%!function names = listed(folder)
%!  names = setdiff(readdir(folder), {'.', '..'})(:)';
%!endfunction

%!function write(file, text)
%!  id = fopen(file, 'w');
%!  fputs(id, text);
%!  fclose(id);
%!endfunction

%!function [result, said] = listening(work)
%!  said = evalc('result = work();');
%!endfunction

%!function assert_has(text, part)
%!  assert(! isempty(strfind(text, part)), '"%s" lacks "%s"', text, part);
%!endfunction

%!function assert_bits(found, wanted)
%!  assert(size(found), size(wanted));
%!  assert(num2hex(found), num2hex(wanted));
%!endfunction

%!shared data, fit, plant, line
%! rand('state', 1);
%! data.x = 10 * rand(40, 1);
%! data.y = 2 * data.x + 1 + 0.2 * (rand(40, 1) - 0.5);
%! line = 'y = a*x + b';
%! fit = hullfit_fit(data, line, 'bound', 0.1, 'derived', struct('root', '-b/a'));
%! plant.u = sign(rand(60, 1) - 0.5);
%! plant.y = filter([0 0.5], [1 -0.8], plant.u) + filter(1, [1 -0.8], 0.02 * (rand(60, 1) - 0.5));

%!test # the intervals are those of Octave's own LP solver
%! X = [data.x, ones(40, 1)];
%! for j = 1:2
%!   ends = @(sense) nthargout(2, @glpk, double((1:2)' == j), [X; -X], [data.y; -data.y] + 0.1, ...
%!                             -Inf(2, 1), [], repmat('U', 1, 80), 'CC', sense);
%!   assert([fit.lower(j), fit.upper(j)], [ends(1), ends(-1)], 1e-10);
%! end
%! assert({fit.parameters, fit.status, fit.certified, fit.rows}, {{'a'; 'b'}, 'ok', true, 40});
%! assert(fit.least_squares.estimate, X \ data.y, 1e-12);
%! roots = -fit.set.vertices(:, 2) ./ fit.set.vertices(:, 1);
%! assert(fit.derived.root, [min(roots); max(roots)], 1e-9);
%! assert_has(evalc('hullfit_fit(data, line, ''bound'', 0.1)'), 'polytope');

%!test # doubles of every size go in and come back as CSV, bit for bit
%! y = [(rand(3000, 1) - 0.5) .* 10 .^ randi([-300 99], 3000, 1); 5e-324; realmin; 0.1; 2^53 + 2];
%! checked = hullfit_check(fit, struct('x', ones(size(y)), 'y', y), 'all', true);
%! assert_bits(checked.y, y);

%!test # and as JSON, for numbers that jsondecode gets wrong
%! values = sort((rand(2, 200) - 0.5) .* 10 .^ randi([-30 30], 2, 200));
%! assert(any(jsondecode(['[' sprintf('%.17g,', values) '0]'])(1:end - 1) != values(:)));
%! names = arrayfun(@(k) {sprintf('x%d', k)}, 1:200);
%! columns = cell2struct(num2cell(values, 1), names, 2);
%! found = hullfit_fit(columns, [strjoin(names, ' + ') ' = a'], 'bound', 1e40);
%! assert_bits(cell2mat(cellfun(@(name) {found.ranges.(name)}, names)), values);

%!test # so do the numbers of options
%! ends = [2 - 1e-3 / 3; 2 + 1e-3 / 7];
%! found = hullfit_fit(data, line, 'bound', pi / 7, 'prior', struct('a', ends, 'b', [-Inf Inf]));
%! assert_bits([found.lower(1); found.upper(1); found.noise.bound], [ends; pi / 7]);

%!test # columns that are dependent as doubles, though not as decimals, are proved so
%! both = setfield(setfield(data, 'z', data.x / 1024), 'y', data.y);
%! [found, said] = listening(@() hullfit_fit(both, 'y = a*x + c*z + b', 'bound', 0.1, ...
%!                                           'prior', struct('c', [0 Inf]), ...
%!                                           'derived', struct('lower', '-c', 'upper', 'c')));
%! assert_has(said, 'the set is unbounded');
%! assert({found.status, found.volume}, {'unbounded', Inf});
%! assert([found.lower, found.upper], [-Inf fit.upper(1); 0 Inf; fit.lower(2) fit.upper(2)], 1e-9);
%! assert([found.derived.lower, found.derived.upper], [-Inf 0; 0 Inf], 1e-9);
%! assert(isinf([found.set.lower(1), found.set.upper(2)]));
%! bands = listening(@() hullfit_predict(found, struct('x', [1 2], 'z', [1 0])));
%! assert([bands.y_upper(1), bands.y_lower(2)], [Inf, -Inf]);

%!test # an empty set is a result
%! wild = data;
%! wild.y(7) += 5;
%! [found, said] = listening(@() hullfit_fit(wild, line, 'bound', 0.1));
%! assert_has(said, 'the set is empty');
%! assert({found.status, found.lower, found.upper, found.estimate}, [{'empty'}, repmat({NaN(2, 1)}, 1, 3)]);
%! assert(any(found.conflict.rows == 7) && found.conflict.scale > 1);
%! fail('hullfit_predict(found, data)', 'empty');
%! assert(hullfit_fit(wild, line, 'bound', 0.1, 'outliers', 1).details.outliers, 7);
%! flagged = hullfit_check(fit, wild);
%! assert([flagged.row, flagged.y], [7, wild.y(7)]);
%! assert(hullfit_check(fit, wild, 'all', true).flagged, (1:40)' == 7);
%! assert(hullfit_check(fit, data).row, zeros(0, 1));

%!test # bands are the extremes over the corners, also for a single row
%! for x = {[2 3 4], 5}
%!   bands = hullfit_predict(fit, struct('x', x{1}), 'noise_free', true);
%!   values = fit.set.vertices * [x{1}; ones(size(x{1}))];
%!   assert([bands.row, bands.y_lower, bands.y_upper], [1:numel(x{1}); min(values); max(values)]', 1e-9);
%! end
%! found = hullfit_fit(struct('y', 3), 'y = a', 'bound', 0.5);
%! assert([found.lower, found.upper, found.rows], [2.5 3.5 1], 1e-12);
%!warning <outside|extrapolat> hullfit_predict(fit, struct('x', 100));

%!test # scalars are constants, also beside a single row
%! found = hullfit_fit(setfield(data, 'T', 2), 'y = a*v + b', 'signals', struct('v', 'T*x'), 'bound', 0.1);
%! assert(found.upper, fit.upper ./ [2; 1], 1e-12);
%! [bands, said] = listening(@() hullfit_predict(found, struct('x', 2, 'T', 4)));
%! assert(bands.y_upper, hullfit_predict(fit, struct('x', 4)).y_upper, 1e-12);
%! assert_has(said, 'T');

%!test # lags, several records, missing values and held-out rows
%! halves = {structfun(@(v) v(1:30), plant, 'UniformOutput', false), ...
%!           structfun(@(v) v(31:60), plant, 'UniformOutput', false)};
%! halves{2}.y(10) = NaN;
%! found = hullfit_fit(halves, 'arx', 'y', 'input', {'u'}, 'na', 1, 'nb', 1, 'bound', [-0.01 0.01], ...
%!                     'missing', 'skip', 'validate', plant, 'constraints', {'a1 <= 0', 'b1 >= 0'});
%! assert([found.rows, found.skipped, found.validation.rows], [56 2 59]);
%! assert(all(found.lower <= [-0.8; 0.5] & [-0.8; 0.5] <= found.upper));
%! assert(found.dynamics.gain.u(1) < 2.5 && 2.5 < found.dynamics.gain.u(2));
%! assert(listening(@() hullfit_predict(found, plant)).row, (2:60)');
%! assert(hullfit_fit(data, line, 'bound', 0.1, 'validate', [31 40]).rows, 30);

%!test # other classes of numbers, and matrices
%! mixed = struct('A', [data.x, ones(40, 1)], 'y', data.y', 'on', true(40, 1), 'n', ones(40, 1, 'int8'));
%! assert_bits(hullfit_fit(mixed, 'y = a*A_1 + b*A_2*on*n', 'bound', 0.1).estimate, fit.estimate);
%! assert(hullfit_fit(struct('y', single([0.1 0.2])), 'y = a', 'bound', 1).ranges.y, double(single([0.1; 0.2])));

%!test # a table, with any names
%! names = {'load, "N" $(touch x)', '-Spannung ü', 'label'};
%! given = table(names, {data.x, data.y, repmat({'text'}, 40, 1)});
%! found = hullfit_fit(given, ['`' names{2} '` = a*`' names{1} '` + b'], 'bound', 0.1);
%! assert_bits([found.lower, found.upper], [fit.lower, fit.upper]);
%! assert(sort(found.columns), sort(names(1:2))');
%! assert(struct2cell(hullfit_predict(found, table(names(1), {5}))), ...
%!        struct2cell(hullfit_predict(fit, struct('x', 5))));
%! fail('hullfit_fit(given, ''`-Spannung ü` = a*label'', ''bound'', 1)', 'label.*is not a column');

%!test # the user's text stays text, and no temporary file is left
%! cleanup = workspace();
%! files = {'-', '--json', 'a b;$(touch x)`touch x`''"\*', ['two' newline() 'lines']};
%! for file = files
%!   write(file{1}, ['x,y' sprintf('\n%.17g,%.17g', [data.x, data.y]')]);
%!   found = hullfit_fit(file{1}, '-y = a*x + b', 'bound', 0.1, 'json', [file{1} '.json']);
%!   assert(-found.upper, fit.lower, 1e-12);
%!   assert(numel(hullfit_predict([file{1} '.json'], file{1}).row), 40);
%! end
%! for text = {'y = a''; touch x; ''', 'y = $(touch x)', 'y = `touch x`*', '--help', ['y = a' char(0)]}
%!   fail('hullfit_fit(data, text{1}, ''bound'', 0.1)', 'hullfit: ');
%!   fail('hullfit_fit(data, line, ''bound'', text{1})', 'hullfit: ');
%! end
%! fail('hullfit_predict(fit, struct(''z'', 1:3))', 'the data has no column ''x''');
%! assert(listed('.'), sort([files, strcat(files, '.json'), {'tmp'}]));
%! assert(listed('tmp'), cell(1, 0));

%!test # pipelines as files and as structs
%! cleanup = workspace();
%! results = hullfit_run([getenv('SOURCE') '/configs/calibration.yaml'], 'report', 'r.html', ...
%!                       'data', struct('load', data.x, 'volts', data.y), 'set', 'noise.bound=0.1');
%! assert({results.name}, {'polytope', 'least-squares'});
%! assert_bits(results(1).lower, fit.lower);
%! widest = @(result) hullfit_predict(result, struct('load', 5)).volts_upper;
%! assert(widest(results(2)) > widest(results(1)));
%! assert_has(fileread('r.html'), '<svg');
%! pipeline.model = struct('parameters', {{'a', 'b'}}, 'equations', line);
%! pipeline.noise.bound = containers.Map({'y'}, {[-0.1 0.1]});
%! pipeline.estimators = struct('plugin', {'polytope', 'ellipsoid'});
%! save('-v6', 'data.mat', '-struct', 'data');
%! for given = {data, struct('values', data, 'rows', [1 40]), 'data.mat'}
%!   results = hullfit_run(setfield(pipeline, 'data', given{1}));
%!   assert({numel(results), results(1).upper}, {2, fit.upper}, 1e-12);
%! end
%! assert(hullfit_run(pipeline, 'data', data, 'validate', [1 5])(1).rows, 35);

%!test # an estimator that fails costs the others nothing
%! options = {'bound', 0.1, 'plugin_path', [getenv('BUILD') '/tests/broken/throws']};
%! [results, said] = listening(@() hullfit_fit(data, line, options{:}, 'plugin', {'polytope', 'throws'}));
%! assert({results.status}, {'ok', 'failed'});
%! assert_has(said, results(2).message);
%! fail('hullfit_fit(data, line, options{:}, ''plugin'', ''throws'')', 'throws.*failed');

%!test # the functions find the program that they were installed with, else the one on the PATH
%! [cleanup, folder] = workspace();
%! mkdir('share/hullfit');
%! setenv('FUNCTIONS', fileparts(which('hullfit_fit')));
%! assert(system('cp -r "$FUNCTIONS" share/hullfit'), 0);
%! setenv('OCTAVE', [OCTAVE_HOME() '/bin/octave-cli']);
%! attempt = @(path) nthargout(2, @system, ['PATH=' path ' "$OCTAVE" -fqH --path share/hullfit/octave ' ...
%!                              '--eval "hullfit_fit(struct(''y'', 1:2), ''y = a'', ''bound'', 1)" 2>&1']);
%! assert_has(attempt('tmp'), 'neither installed with these functions nor on the PATH');
%! assert_has(attempt('"$BUILD/bin"'), 'polytope');
%! symlink([getenv('BUILD') '/bin'], 'bin');
%! assert_has(attempt('tmp'), 'polytope');

%!test # the manual's example
%! page = fileread([getenv('SOURCE') '/docs/octave.md']);
%! evalc(strjoin([regexp(page, '```matlab\n(?!addpath)(.*?)```', 'tokens'){:}], ''));
%! assert(all(calibration.lower < [2; 1] & [2; 1] < calibration.upper));
%! assert(faults.row, 2);
%! assert(numel(results), 2);

%!error <hullfit: the data.* row 3.*missing> hullfit_fit(struct('y', [1 2 NaN]), 'y = a', 'bound', 1)
%!error id=hullfit:input hullfit_fit(data, 'y = a*', 'bound', 1)
%!error <no flag '--bond> hullfit_fit(data, line, 'bond', 1)
%!error <in pairs> hullfit_fit(data, line, 'bound')
%!error <given twice> hullfit_fit(data, line, 'bound', 1, 'Bound', 2)
%!error <'bound' is empty> hullfit_fit(data, line, 'bound', [])
%!error <'x' has 2 values, but 'y' has 3> hullfit_fit(struct('x', 1:2, 'y', 1:3), line, 'bound', 1)
%!error <'x' .* is not a column> hullfit_fit(struct('x', [1i 2], 'y', 1:2), line, 'bound', 1)
%!error <more digits than a double> hullfit_fit(struct('y', int64(2)^53 + int64([0 1])), 'y = a', 'bound', 1)
%!error <struct of vectors> hullfit_fit(rand(3, 2), line, 'bound', 1)
%!error <results\(1\)> hullfit_predict([fit, fit], data)
