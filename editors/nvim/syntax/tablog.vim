" Colours for TABLOG that need no parser to be built. Hovers use them too.
if exists('b:current_syntax')
  finish
endif

syntax case ignore

syntax match tablogOperator /[=≠<>≤≥∈∉⊆∑∏∘⊗@+*\/\\^|-]\|\.\./
syntax keyword tablogOperator in mod div
syntax match tablogConnective /[∧∨¬→←≡⊃~&]\|<->\|->\|=\@1<!<-\|:-/
syntax keyword tablogConnective and or not iff implies
syntax match tablogQuantifier /[∀∃]/
syntax match tablogQuantifier /\<\%(forall\|exists\=\|forsome\)\ze\s\+\%(\d\|\%(and\|or\|not\|iff\=\|implies\|then\|else\|in\|mod\|div\)\>\)\@!\k/
syntax keyword tablogConditional if then else
syntax keyword tablogBoolean true false
syntax match tablogNumber /\<\d\+\>/
syntax match tablogCall /\<\%(\d\)\@!\k\+\ze(/
syntax region tablogQuoted start=/"/ skip=/\\./ end=/"\|$/

syntax match tablogDeclaration /^\s*dec\%[lare]\ze\s/ nextgroup=tablogKind skipwhite
syntax match tablogKind /\a\+/ contained
syntax match tablogCommand /^\s*\%(read\|goal\|new\)\ze\s\|^\s*\%(end\|exec\)\s*$/
syntax match tablogCommand /^\s*use\ze\s\+\%("[^"]*"\|\%(\%(and\|or\|iff\|implies\|in\|mod\|div\|\.\)\%(\s\|$\)\)\@!\%(\k\|[.\/\\+-]\)\+\)\s*\.\=\s*\%(;\|$\)/

syntax match tablogComment /;.*/ contains=@Spell
syntax match tablogComment /^\s*comment\%(\s.*\)\=$/ contains=@Spell
syntax match tablogGoalMark /^\s*;?/
syntax match tablogPinned /^\s*;==\@!.*/

highlight default link tablogOperator Operator
highlight default link tablogConnective Special
highlight default link tablogQuantifier tablogConnective
highlight default link tablogConditional Conditional
highlight default link tablogBoolean Boolean
highlight default link tablogNumber Number
highlight default link tablogCall Function
highlight default link tablogQuoted String
highlight default link tablogDeclaration Keyword
highlight default link tablogKind Type
highlight default link tablogCommand Keyword
highlight default link tablogComment Comment
highlight default link tablogGoalMark Keyword
highlight default link tablogPinned SpecialComment

let b:current_syntax = 'tablog'
