//! Fortran expressions, read from text in capitals and without blanks.

use crate::sif::function::limit;
use crate::sif::function::value::{Binary, Comparison, Unary};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Node {
    pub term: Term,
    /// Bounds the depth of the tree that the node is lowered to.
    height: usize,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Term {
    /// The digits, and the kind that follows an underscore.
    Number(String, Option<Box<Node>>),
    Logical(bool),
    Name(String),
    /// An array's entry or section, or a call.
    Apply(String, Vec<Node>),
    /// `first:last:step`, in a subscript.
    Triplet(Box<[Option<Node>; 3]>),
    /// An expression in parentheses or after a plus sign: a value, never a variable.
    Value(Box<Node>),
    Unary(Unary, Box<Node>),
    Binary(Binary, Box<[Node; 2]>),
}

impl Node {
    pub(crate) fn name(name: &str) -> Self {
        Self { term: Term::Name(name.into()), height: 1 }
    }

    fn new(term: Term) -> Result<Self, String> {
        let mut node = Self { term, height: 0 };
        // MAX(a, b, c) becomes a chain as long as its list.
        let links = match &node.term {
            Term::Apply(name, list) if name.contains("MAX") || name.contains("MIN") => list.len(),
            _ => 1,
        };
        node.height = links + node.children().map(|child| child.height).max().unwrap_or(0);
        limit::HEIGHT.check(node.height)?;
        Ok(node)
    }

    pub(crate) fn children(&self) -> impl Iterator<Item = &Self> {
        let (all, some): (&[Self], &[Option<Self>]) = match &self.term {
            Term::Number(..) | Term::Logical(_) | Term::Name(_) => (&[], &[]),
            Term::Apply(_, list) => (list, &[]),
            Term::Triplet(parts) => (&[], &parts[..]),
            Term::Value(inner) | Term::Unary(_, inner) => (std::slice::from_ref(inner), &[]),
            Term::Binary(_, operands) => (&operands[..], &[]),
        };
        all.iter().chain(some.iter().flatten())
    }

    /// The name and subscripts, if the node has the form of a variable.
    pub(crate) fn reference(&self) -> Option<(&str, Option<&[Self]>)> {
        match &self.term {
            Term::Name(name) => Some((name, None)),
            Term::Apply(name, list) => Some((name, Some(list))),
            _ => None,
        }
    }
}

// How tightly operators bind.
const NOT: u8 = 3;
const RELATION: u8 = 4;
const PRODUCT: u8 = 6;
const POWER: u8 = 7;

/// Where one operator begins another, the longer comes first.
const OPERATORS: [(&str, Binary, u8); 22] = [
    ("**", Binary::Power, POWER),
    ("*", Binary::Multiply, PRODUCT),
    ("+", Binary::Add, 5),
    ("-", Binary::Subtract, 5),
    ("/=", Binary::Compare(Comparison::NotEqual), RELATION),
    ("/", Binary::Divide, PRODUCT),
    ("==", Binary::Compare(Comparison::Equal), RELATION),
    ("<=", Binary::Compare(Comparison::LessOrEqual), RELATION),
    (">=", Binary::Compare(Comparison::GreaterOrEqual), RELATION),
    ("<", Binary::Compare(Comparison::Less), RELATION),
    (">", Binary::Compare(Comparison::Greater), RELATION),
    (".EQ.", Binary::Compare(Comparison::Equal), RELATION),
    (".NE.", Binary::Compare(Comparison::NotEqual), RELATION),
    (".LE.", Binary::Compare(Comparison::LessOrEqual), RELATION),
    (".GE.", Binary::Compare(Comparison::GreaterOrEqual), RELATION),
    (".LT.", Binary::Compare(Comparison::Less), RELATION),
    (".GT.", Binary::Compare(Comparison::Greater), RELATION),
    (".AND.", Binary::And, 2),
    (".OR.", Binary::Or, 1),
    (".EQV.", Binary::Equivalent, 0),
    (".NEQV.", Binary::Different, 0),
    (".XOR.", Binary::Different, 0),
];

/// The unread part of one statement.
#[derive(Debug, Clone)]
pub(crate) struct Cursor<'a> {
    pub rest: &'a str,
    depth: usize,
}

impl<'a> Cursor<'a> {
    /// Reads all of `text` with `read`.
    pub(crate) fn whole<T>(
        text: &'a str,
        read: impl FnOnce(&mut Self) -> Result<T, String>,
    ) -> Result<T, String> {
        let mut cursor = Self { rest: text, depth: 0 };
        let result = read(&mut cursor)?;
        if cursor.rest.is_empty() { Ok(result) } else { Err(cursor.expected("nothing more")) }
    }

    pub(crate) fn expected(&self, what: &str) -> String {
        match &self.rest[..self.rest.floor_char_boundary(24)] {
            "" => format!("expected {what}, found the end of the statement"),
            found => format!("expected {what}, found `{found}`"),
        }
    }

    pub(crate) fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    pub(crate) fn expect(&mut self, text: &str) -> Result<(), String> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) =
            self.rest.split_at(self.rest.find(|c| !keep(c)).unwrap_or(self.rest.len()));
        taken
    }

    pub(crate) fn digits(&mut self) -> &'a str {
        self.take_while(|c| c.is_ascii_digit())
    }

    pub(crate) fn at_digit(&self) -> bool {
        self.rest.starts_with(|c: char| c.is_ascii_digit())
    }

    pub(crate) fn name(&mut self) -> Result<String, String> {
        if !self.rest.starts_with(|c: char| c.is_ascii_uppercase()) {
            return Err(self.expected("a name"));
        }
        let name = self.take_while(|c| c.is_ascii_alphanumeric() || c == '_');
        limit::NAME.check(name.len())?;
        Ok(name.into())
    }

    /// Reads one level deeper.
    pub(crate) fn nested<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, String>,
    ) -> Result<T, String> {
        self.depth += 1;
        limit::NESTING.check(self.depth)?;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// One or more items, separated by commas.
    pub(crate) fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Reads between parentheses.
    pub(crate) fn enclosed<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, String>,
    ) -> Result<T, String> {
        self.expect("(")?;
        let result = read(self)?;
        self.expect(")")?;
        Ok(result)
    }

    /// A list in parentheses; it may be empty or absent.
    pub(crate) fn arguments<T>(
        &mut self,
        item: impl FnMut(&mut Self) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        if self.eat("()") || !self.rest.starts_with('(') {
            return Ok(Vec::new());
        }
        self.enclosed(|cursor| cursor.list(item))
    }

    pub(crate) fn expression(&mut self) -> Result<Node, String> {
        self.binding(0)
    }

    /// An expression whose operators all bind at least as tightly as `least`.
    fn binding(&mut self, least: u8) -> Result<Node, String> {
        self.nested(|cursor| {
            let mut left = cursor.operand(least)?;
            while let Some(&(text, operator, level)) = cursor.operator().filter(|it| it.2 >= least)
            {
                cursor.eat(text);
                // Only `**` groups from the right.
                let right = cursor.binding(POWER.min(level + 1))?;
                left = Node::new(Term::Binary(operator, Box::new([left, right])))?;
            }
            Ok(left)
        })
    }

    fn operator(&self) -> Option<&'static (&'static str, Binary, u8)> {
        if self.rest.starts_with([',', ')']) || self.rest.starts_with("/)") {
            return None;
        }
        OPERATORS.iter().find(|(text, ..)| self.rest.starts_with(text))
    }

    /// As in gfortran, a sign may follow an operator: `A ** -B * C` is `(A ** (-B)) * C`.
    fn operand(&mut self, least: u8) -> Result<Node, String> {
        Node::new(if self.eat(".NOT.") {
            Term::Unary(Unary::Not, self.binding(NOT)?.into())
        } else if self.eat("-") {
            Term::Unary(Unary::Negate, self.binding(least.max(PRODUCT))?.into())
        } else if self.eat("+") {
            Term::Value(self.binding(least.max(PRODUCT))?.into())
        } else {
            return self.primary();
        })
    }

    /// A primary with an optional sign, as `DATA` lists them.
    pub(crate) fn signed_primary(&mut self) -> Result<Node, String> {
        if self.eat("-") {
            return Node::new(Term::Unary(Unary::Negate, self.primary()?.into()));
        }
        self.eat("+");
        self.primary()
    }

    pub(crate) fn primary(&mut self) -> Result<Node, String> {
        let term = match self.rest.as_bytes() {
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => self.number()?,
            [b'(', b'/', ..] | [b'[', ..] => {
                return Err("an array constructor is supported only in a declaration".into());
            }
            [b'(', ..] => Term::Value(self.enclosed(Self::expression)?.into()),
            [b'A'..=b'Z', ..] => {
                let name = self.name()?;
                if self.rest.starts_with('(') {
                    Term::Apply(name, self.arguments(Self::subscript)?)
                } else {
                    Term::Name(name)
                }
            }
            [b'\'' | b'"', ..] => return Err("CHARACTER constants are not supported".into()),
            _ if self.eat(".TRUE.") => Term::Logical(true),
            _ if self.eat(".FALSE.") => Term::Logical(false),
            _ => return Err(self.expected("a number, a name or `(`")),
        };
        Node::new(term)
    }

    /// A subscript, a triplet or an argument.
    pub(crate) fn subscript(&mut self) -> Result<Node, String> {
        // Where an intrinsic takes a kind, it is the last argument anyway.
        if !self.rest.starts_with("KIND==") {
            self.eat("KIND=");
        }
        let mut parts = [None, None, None];
        if !self.rest.starts_with(':') {
            let first = self.expression()?;
            if !self.rest.starts_with(':') {
                return Ok(first);
            }
            parts[0] = Some(first);
        }
        for part in &mut parts[1..] {
            if self.eat(":") && !self.rest.starts_with([':', ',', ')']) {
                *part = Some(self.expression()?);
            }
        }
        Node::new(Term::Triplet(Box::new(parts)))
    }

    fn number(&mut self) -> Result<Term, String> {
        let start = self.rest;
        self.digits();
        // The point in `1.EQ.2` belongs to the operator.
        if self.operator().is_none() && self.eat(".") {
            self.digits();
        }
        if let [b'D' | b'E', b'+' | b'-', b'0'..=b'9', ..] | [b'D' | b'E', b'0'..=b'9', ..] =
            self.rest.as_bytes()
        {
            self.rest = &self.rest[2..];
            self.digits();
        }
        let digits = start[..start.len() - self.rest.len()].into();
        let kind = if self.eat("_") { Some(self.nested(Self::primary)?.into()) } else { None };
        Ok(Term::Number(digits, kind))
    }

    /// The digits of a size such as the 8 of `REAL*8`, which a name may follow at once.
    pub(crate) fn size(&mut self) -> Result<Node, String> {
        match self.digits() {
            "" => Err(self.expected("a size")),
            digits => Node::new(Term::Number(digits.into(), None)),
        }
    }
}
