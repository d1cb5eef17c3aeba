% Stands in for MATLAB's table, which Octave lacks: T.Properties.VariableNames and T.(NAME).
classdef table
  properties (Access = private)
    names
    columns
  end
  methods
    function self = table(names, columns)
      self.names = names;
      self.columns = columns;
    end
    function value = subsref(self, path)
      if strcmp(path(1).subs, 'Properties')
        value = struct('VariableNames', {self.names});
      else
        value = self.columns{strcmp(self.names, path(1).subs)};
      end
      if numel(path) > 1
        value = subsref(value, path(2:end));
      end
    end
  end
end
