function [block, options] = stage_with_options(data, options, folder, constants)
% stage_data, for a command that takes the rows to use as a flag.
  block = stage_data(data, folder, 'data', constants);
  if isfield(block, 'rows') && ~isfield(options, 'rows')
    options.rows = block.rows;
  end
end
