--- The repository that this plugin is part of. Its folder may be reached through a link.
local this_file = vim.uv.fs_realpath(debug.getinfo(1, 'S').source:sub(2))
return vim.fn.fnamemodify(assert(this_file), ':h:h:h:h:h')
