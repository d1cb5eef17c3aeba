function [folder, cleanup] = scratch_folder()
% A new folder, which is removed when CLEANUP is cleared: on return, on an error and on Ctrl-C.
  folder = tempname();
  [~, complaint] = mkdir(folder);
  if ~isempty(complaint)
    error('hullfit:failed', 'hullfit: cannot make the folder %s: %s', folder, complaint);
  end
  cleanup = onCleanup(@() remove(folder));
end

function remove(folder)
  if is_octave()
    confirm_recursive_rmdir(false, 'local');
  end
  rmdir(folder, 's');
end
