//! The disassembler. `cargo run --example disassemble` prints what it makes of a file's goals.

use std::fmt::{self, Debug, Formatter};

use super::{Code, Origin, Pc, ProcedureId};
use crate::cell::{Cell, Header, Tag};
use crate::instruction::{Calculation, Comparison, Instruction, Operand, Operands, PRELUDE, Switch};
use crate::symbols::Symbols;

impl Code {
    /// One instruction on each line. A stub that was never reached is left out.
    pub fn listing(&self, symbols: &Symbols) -> String {
        let lister = Lister { code: self, symbols };
        let lines =
            (0..).zip(&self.instructions).skip(PRELUDE.len()).filter(|(_, it)| !matches!(it, Instruction::Stub));
        let line = |(pc, &instruction): (Pc, &Instruction)| {
            let entry = self.entries.get(&pc).filter(|_| !matches!(instruction, Instruction::Jump(_)));
            let heading = entry.map_or_else(String::new, |&procedure| format!("{}:\n", lister.procedure(procedure)));
            format!("{heading}{pc:>5}  {}\n", lister.instruction(instruction))
        };
        lines.map(line).collect()
    }
}

struct Lister<'a> {
    code: &'a Code,
    symbols: &'a Symbols,
}

impl Lister<'_> {
    fn procedure(&self, id: ProcedureId) -> String {
        let procedure = self.code.procedure(id);
        let name = match &procedure.origin {
            Origin::Arithmetic(operation) => operation.spelling().to_owned(),
            Origin::Defined(name) => name.to_string(),
            Origin::Table { name, .. } => format!("table of {name}"),
            Origin::Local { .. } => format!("local {id}"),
            Origin::Goal(_) => "goal".to_owned(),
            Origin::BuiltIn(built_in) => format!("{built_in:?}"),
            Origin::Listing(_) => format!("listing {id}"),
        };
        format!("{:?} {name}/{}", procedure.mode, procedure.arity)
    }

    fn key(&self, key: Cell) -> String {
        match key.tag() {
            Tag::Header if key.is_header(Header::Thunk) => self.procedure(key.id()),
            Tag::Header => format!("{}/{}", self.symbols.name(key.id()), key.fields()),
            Tag::Atom if key != Cell::EMPTY_LIST => self.symbols.name(key.address() as u32).to_string(),
            _ => Operand::constant(key).map_or_else(|| format!("{key:?}"), |constant| format!("{constant:?}")),
        }
    }

    fn instruction(&self, instruction: Instruction) -> String {
        let all = |operands: Operands| self.code.operands(operands);
        let callee = |entry: Pc| self.code.entered_at(entry).map_or_else(String::new, |id| self.procedure(id));
        match instruction {
            Instruction::Build { to, header, fields } => {
                format!("Build s{to} = {} {:?}", self.key(header), all(fields))
            }
            Instruction::Delay { to, header, arguments } => {
                format!("Delay s{to} = {} {:?}", self.key(header), all(arguments))
            }
            Instruction::Call { entry, arguments } => format!("Call {entry} ({}) {:?}", callee(entry), all(arguments)),
            Instruction::TailCall { entry, arguments, .. } => {
                format!("TailCall {entry} ({}) {:?}", callee(entry), all(arguments))
            }
            Instruction::Switch(Switch { slot, on_insert, on_call, cases, .. }) => {
                let cases = &self.code.cases[cases as usize];
                let keyed: String =
                    cases.by_key.iter().map(|it| format!("{} → {}, ", self.key(it.key), it.to)).collect();
                let (other, unbound) = (cases.on_other_value, cases.on_unbound);
                format!(
                    "Switch s{slot}: ∘ → {on_insert}, {keyed}other → {other}, unbound → {unbound}, thunk → {on_call}"
                )
            }
            other => format!("{other:?}"),
        }
    }
}

impl Debug for Operand {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match (self.as_slot(), self.as_constant()) {
            (Some(slot), _) => write!(f, "s{slot}"),
            (_, Cell::EMPTY_LIST) => write!(f, "[]"),
            (_, cell) if cell.is(Tag::Small) => write!(f, "{}", cell.as_small()),
            (_, cell) => write!(f, "symbol {}", cell.address()),
        }
    }
}

impl Debug for Calculation {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "s{} = {:?} {} {:?}, {:?}", self.to, self.a, self.operation.spelling(), self.b, self.need)
    }
}

impl Debug for Comparison {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{:?} {} {:?}", self.a, self.test.spelling(), self.b)
    }
}
