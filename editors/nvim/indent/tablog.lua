vim.bo.indentexpr = "v:lua.require'tablog.indent'.of(v:lnum)"
vim.bo.indentkeys = '!^F,o,O'
vim.b.undo_indent = 'setlocal indentexpr< indentkeys<'
