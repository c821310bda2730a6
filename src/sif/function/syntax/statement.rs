//! Executable statements, one at a time. Lowering matches up the blocks.

use super::expression::{Cursor, Node};
use crate::sif::function::ir::Label;

#[derive(Debug)]
pub(crate) enum Command {
    /// An assignment, or the definition of a statement function.
    Assign(Node, Node),
    Call(String, Vec<Node>),
    GoTo(Label),
    ComputedGoTo(Vec<Label>, Node),
    /// The labels for a negative, a zero and a positive value.
    ArithmeticIf(Node, [Label; 3]),
    LogicalIf(Node, Box<Command>),
    If(Node),
    ElseIf(Node),
    Else,
    EndIf,
    /// A loop, and the label of its last statement unless `END DO` ends it.
    Do(Control, Option<Label>),
    EndDo,
    Exit,
    Cycle,
    Continue,
    Return,
    Stop,
}

#[derive(Debug)]
pub(crate) enum Control {
    /// The counter, and two or three bounds.
    Counted(String, Vec<Node>),
    While(Node),
    Endless,
}

/// Statements outside the subset. Where one begins another, the longer comes first.
const REFUSED: [&str; 37] = [
    "ALLOCATABLE",
    "ALLOCATE",
    "ASSIGN",
    "ASSOCIATE",
    "BACKSPACE",
    "BLOCK",
    "CASE",
    "CHARACTER",
    "CLOSE",
    "COMPLEX",
    "CONTAINS",
    "DEALLOCATE",
    "DO CONCURRENT",
    "DOUBLE COMPLEX",
    "END FILE",
    "ENTRY",
    "EQUIVALENCE",
    "FORALL",
    "FORMAT",
    "INCLUDE",
    "INQUIRE",
    "INTERFACE",
    "MODULE",
    "NAMELIST",
    "OPEN",
    "PAUSE",
    "POINTER",
    "PRINT",
    "PROGRAM",
    "READ",
    "RECURSIVE",
    "REWIND",
    "SELECT CASE",
    "TYPE",
    "USE",
    "WHERE",
    "WRITE",
];

/// Refuses a statement outside the subset by its name. `text` is not an assignment.
pub(crate) fn refuse_unsupported(text: &str) -> Result<(), String> {
    let begins = |name: &&&str| {
        let mut letters = text.bytes();
        name.bytes().filter(|&letter| letter != b' ').all(|letter| letters.next() == Some(letter))
    };
    match REFUSED.iter().find(begins) {
        Some(name) => Err(format!("the Fortran statement {name} is not supported")),
        None => Ok(()),
    }
}

/// Whether `text` is a name, perhaps a list, `=`, and no comma outside parentheses. With blanks
/// gone, only the comma tells the loop `DO10I=1,5` from the assignment `DO10I=1.5`.
pub(crate) fn is_assignment(text: &str) -> bool {
    let (mut depth, mut closed, mut assigns) = (0_usize, false, false);
    for byte in text.bytes() {
        match byte {
            b'(' | b'[' => depth += 1,
            b')' | b']' => (depth, closed) = (depth.saturating_sub(1), true),
            _ if depth > 0 => {}
            b',' => return false,
            b'=' => assigns = true,
            _ if assigns => {}
            _ if closed || !(byte.is_ascii_alphanumeric() || byte == b'_') => return false,
            _ => {}
        }
    }
    assigns
}

impl Cursor<'_> {
    pub(crate) fn command(&mut self) -> Result<Command, String> {
        if is_assignment(self.rest) {
            let target = self.primary()?;
            self.expect("=")?;
            return Ok(Command::Assign(target, self.expression()?));
        }
        refuse_unsupported(self.rest)?;
        let bare = [
            ("ELSE", Command::Else),
            ("ENDIF", Command::EndIf),
            ("ENDDO", Command::EndDo),
            ("EXIT", Command::Exit),
            ("CYCLE", Command::Cycle),
            ("CONTINUE", Command::Continue),
            ("RETURN", Command::Return),
        ];
        if let Some((word, command)) = bare.into_iter().find(|(word, _)| self.rest == *word) {
            self.eat(word);
            return Ok(command);
        }
        self.command_with_operands()
    }

    fn command_with_operands(&mut self) -> Result<Command, String> {
        if self.rest.starts_with("IF(") && self.eat("IF") {
            self.conditional()
        } else if self.eat("ELSEIF") {
            let condition = self.enclosed(Self::expression)?;
            self.expect("THEN").map(|()| Command::ElseIf(condition))
        } else if self.eat("CALL") {
            Ok(Command::Call(self.name()?, self.arguments(Self::subscript)?))
        } else if self.eat("GOTO") {
            self.go_to()
        } else if self.eat("DO") {
            self.do_loop()
        } else if self.eat("STOP") || self.eat("ERRORSTOP") {
            self.rest = "";
            Ok(Command::Stop)
        } else {
            Err(self.expected("a Fortran statement of the supported subset"))
        }
    }

    fn label(&mut self) -> Result<Label, String> {
        let missing = self.expected("a label of at most five digits");
        Some(self.digits()).filter(|it| it.len() <= 5).and_then(|it| it.parse().ok()).ok_or(missing)
    }

    fn conditional(&mut self) -> Result<Command, String> {
        let condition = self.enclosed(Self::expression)?;
        if self.rest == "THEN" && self.eat("THEN") {
            return Ok(Command::If(condition));
        }
        if self.at_digit() {
            let labels = self.list(Self::label)?.try_into();
            let labels = labels.map_err(|_| "an arithmetic IF needs three labels")?;
            return Ok(Command::ArithmeticIf(condition, labels));
        }
        use Command::{Do, Else, ElseIf, EndDo, EndIf, If, LogicalIf};
        match self.nested(Self::command)? {
            LogicalIf(..) | If(_) | ElseIf(_) | Else | EndIf | Do(..) | EndDo => {
                Err("a logical IF cannot hold another IF or a DO".into())
            }
            command => Ok(LogicalIf(condition, command.into())),
        }
    }

    fn go_to(&mut self) -> Result<Command, String> {
        if !self.rest.starts_with('(') {
            return self.label().map(Command::GoTo);
        }
        let labels = self.enclosed(|cursor| cursor.list(Self::label))?;
        self.eat(",");
        Ok(Command::ComputedGoTo(labels, self.expression()?))
    }

    fn do_loop(&mut self) -> Result<Command, String> {
        let last = if self.at_digit() { Some(self.label()?) } else { None };
        self.eat(",");
        let control = if self.rest.is_empty() {
            Control::Endless
        } else if self.rest.starts_with("WHILE(") && self.eat("WHILE") {
            Control::While(self.enclosed(Self::expression)?)
        } else {
            let (counter, range) = self.loop_control()?;
            Control::Counted(counter, range)
        };
        Ok(Command::Do(control, last))
    }

    /// `I = first, last` and perhaps `, step`.
    pub(crate) fn loop_control(&mut self) -> Result<(String, Vec<Node>), String> {
        let counter = self.name()?;
        self.expect("=")?;
        match self.list(Self::expression)? {
            range if matches!(range.len(), 2 | 3) => Ok((counter, range)),
            _ => Err("a DO loop needs a first value, a last value and perhaps a step".into()),
        }
    }
}

impl Command {
    /// The labels that the command may jump to.
    pub(crate) fn targets(&self) -> &[Label] {
        match self {
            Self::GoTo(label) => std::slice::from_ref(label),
            Self::ComputedGoTo(labels, _) => labels,
            Self::ArithmeticIf(_, labels) => labels,
            Self::LogicalIf(_, command) => command.targets(),
            _ => &[],
        }
    }
}
