//! Specification statements, each taken apart into facts about single names.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::expression::{Cursor, Node};
use crate::sif::function::limit;
use crate::sif::function::value::Type;

#[derive(Debug, Clone)]
pub(crate) enum Declaration {
    Typed(String, TypeName),
    Shaped(String, Rc<[Dimension]>),
    Parameter(String, Node),
    /// The value in `REAL :: X = 1.0`, which fills an array.
    Filled(String, Node),
    Data(Vec<DataObject>, Vec<DataValue>),
    /// A block, and all that one statement adds to it.
    Common(String, Vec<String>),
    Saved(String),
    AllSaved,
    External(String),
    Implicit(RangeInclusive<u8>, TypeName),
    ImplicitNone,
}

#[derive(Debug, Clone)]
pub(crate) struct TypeName {
    pub base: Type,
    pub kind: Option<Rc<Node>>,
}

#[derive(Debug, Clone)]
pub(crate) struct Dimension {
    pub lower: Option<Node>,
    /// `None` for `*`.
    pub upper: Option<Node>,
}

#[derive(Debug, Clone)]
pub(crate) enum DataObject {
    Reference(Node),
    /// An implied `DO`: its objects, its counter, and two or three bounds.
    Loop(Vec<DataObject>, String, Vec<Node>),
}

#[derive(Debug, Clone)]
pub(crate) struct DataValue {
    pub repeat: Option<Node>,
    pub value: Node,
}

/// What stands between the type and `::`.
#[derive(Debug, Default)]
struct Attributes {
    dimensions: Rc<[Dimension]>,
    parameter: bool,
    saved: bool,
    external: bool,
}

type Facts = Vec<Declaration>;

impl Cursor<'_> {
    /// Reads a specification statement, if the text is one.
    pub(crate) fn declaration(&mut self) -> Result<Option<Facts>, String> {
        let mut facts = Vec::new();
        if self.eat("DATA") {
            self.data(&mut facts)?;
        } else if let Some(ty) = self.type_name(true)? {
            let attributes = self.attributes()?;
            self.list(|cursor| cursor.entity(&ty, &attributes, &mut facts))?;
        } else if self.eat("DIMENSION") {
            self.eat("::");
            facts = self.list(|it| Ok(Declaration::Shaped(it.name()?, it.dimensions()?)))?;
        } else if self.eat("PARAMETER") {
            facts = self.enclosed(|cursor| cursor.list(Self::parameter))?;
        } else if self.eat("COMMON") {
            self.common(&mut facts)?;
        } else if self.eat("SAVE") {
            facts = self.save()?;
        } else if self.eat("EXTERNAL") {
            facts = self.names()?.into_iter().map(Declaration::External).collect();
        } else if self.eat("INTRINSIC") {
            self.names()?;
        } else if self.eat("IMPLICITNONE") {
            facts.push(Declaration::ImplicitNone);
        } else if self.eat("IMPLICIT") {
            facts = self.list(Self::implicit)?.concat();
        } else {
            return Ok(None);
        }
        Ok(Some(facts))
    }

    /// Reads a type, if one is next. Parentheses after it hold its kind only if `kinded`.
    pub(crate) fn type_name(&mut self, kinded: bool) -> Result<Option<TypeName>, String> {
        let bases = [
            ("DOUBLEPRECISION", Type::Double),
            ("REAL", Type::Single),
            ("INTEGER", Type::Integer),
            ("LOGICAL", Type::Logical),
        ];
        let Some((_, base)) = bases.into_iter().find(|(word, _)| self.eat(word)) else {
            return Ok(None);
        };
        let kind = if self.eat("*") {
            Some(self.size()?)
        } else if kinded && self.rest.starts_with('(') {
            Some(self.enclosed(Self::subscript)?)
        } else {
            None
        };
        Ok(Some(TypeName { base, kind: kind.map(Rc::new) }))
    }

    fn attributes(&mut self) -> Result<Attributes, String> {
        let mut attributes = Attributes::default();
        while self.eat(",") {
            match self.name()?.as_str() {
                "DIMENSION" => attributes.dimensions = self.dimensions()?,
                "PARAMETER" => attributes.parameter = true,
                "SAVE" => attributes.saved = true,
                "EXTERNAL" => attributes.external = true,
                "INTENT" => drop(self.enclosed(Self::name)?),
                "INTRINSIC" => {}
                other => return Err(format!("the attribute {other} is not supported")),
            }
        }
        self.eat("::");
        Ok(attributes)
    }

    fn entity(
        &mut self,
        ty: &TypeName,
        given: &Attributes,
        facts: &mut Facts,
    ) -> Result<(), String> {
        let name = self.name()?;
        facts.push(Declaration::Typed(name.clone(), ty.clone()));
        let own = self.rest.starts_with('(');
        let dimensions = if own { self.dimensions()? } else { given.dimensions.clone() };
        let scalar = dimensions.is_empty();
        facts.extend((!scalar).then(|| Declaration::Shaped(name.clone(), dimensions)));
        facts.extend(given.saved.then(|| Declaration::Saved(name.clone())));
        facts.extend(given.external.then(|| Declaration::External(name.clone())));
        if let Some((_, close)) = [("=(/", "/)"), ("=[", "]")].into_iter().find(|it| self.eat(it.0))
        {
            let values = self.list(|it| Ok(DataValue { repeat: None, value: it.expression()? }))?;
            self.expect(close)?;
            facts.push(Declaration::Data(vec![DataObject::Reference(Node::name(&name))], values));
        } else if given.parameter || self.rest.starts_with('=') {
            self.expect("=")?;
            let named = given.parameter && scalar;
            let fact = if named { Declaration::Parameter } else { Declaration::Filled };
            facts.push(fact(name, self.expression()?));
        }
        Ok(())
    }

    pub(crate) fn dimensions(&mut self) -> Result<Rc<[Dimension]>, String> {
        let dimensions = self.enclosed(|cursor| cursor.list(Self::dimension))?;
        limit::RANK.check(dimensions.len())?;
        Ok(dimensions.into())
    }

    fn dimension(&mut self) -> Result<Dimension, String> {
        let first = self.bound()?;
        if first.is_some() && self.eat(":") {
            return Ok(Dimension { lower: first, upper: self.bound()? });
        }
        Ok(Dimension { lower: None, upper: first })
    }

    fn bound(&mut self) -> Result<Option<Node>, String> {
        if self.rest.starts_with([':', ',', ')']) {
            return Err("an array needs its bounds: assumed shape is not supported".into());
        }
        if self.eat("*") { Ok(None) } else { self.expression().map(Some) }
    }

    fn parameter(&mut self) -> Result<Declaration, String> {
        let name = self.name()?;
        self.expect("=")?;
        Ok(Declaration::Parameter(name, self.expression()?))
    }

    fn names(&mut self) -> Result<Vec<String>, String> {
        self.eat("::");
        self.list(Self::name)
    }

    /// The name in `/NAME/`; that of blank common is empty.
    fn block(&mut self) -> Result<String, String> {
        if self.eat("//") || !self.eat("/") {
            return Ok(String::new());
        }
        let name = self.name()?;
        self.expect("/")?;
        Ok(name)
    }

    fn common(&mut self, facts: &mut Facts) -> Result<(), String> {
        while !self.rest.is_empty() {
            let (block, mut names) = (self.block()?, Vec::new());
            loop {
                let name = self.name()?;
                if self.rest.starts_with('(') {
                    facts.push(Declaration::Shaped(name.clone(), self.dimensions()?));
                }
                names.push(name);
                self.eat(",");
                if self.rest.is_empty() || self.rest.starts_with('/') {
                    break;
                }
            }
            facts.push(Declaration::Common(block, names));
        }
        Ok(())
    }

    fn save(&mut self) -> Result<Facts, String> {
        if self.rest.is_empty() {
            return Ok(vec![Declaration::AllSaved]);
        }
        self.eat("::");
        // A common block is always saved.
        let saved = self.list(|cursor| match cursor.rest.starts_with('/') {
            true => cursor.block().map(|_| None),
            false => cursor.name().map(Some),
        })?;
        Ok(saved.into_iter().flatten().map(Declaration::Saved).collect())
    }

    fn implicit(&mut self) -> Result<Facts, String> {
        // In `REAL (A-H)` the parentheses hold letters, in `REAL (8) (A-H)` the first hold a kind.
        let mut ahead = self.clone();
        let kinded = ahead.type_name(true).is_ok() && ahead.rest.starts_with('(');
        let ty =
            self.type_name(kinded)?.ok_or_else(|| self.expected("a numeric or logical type"))?;
        let ranges = self.enclosed(|cursor| cursor.list(Self::letters))?;
        Ok(ranges.into_iter().map(|range| Declaration::Implicit(range, ty.clone())).collect())
    }

    fn letters(&mut self) -> Result<RangeInclusive<u8>, String> {
        let first = self.name()?;
        let last = if self.eat("-") { self.name()? } else { first.clone() };
        match (first.as_bytes(), last.as_bytes()) {
            (&[first], &[last]) if first <= last => Ok(first..=last),
            _ => Err(format!("`{first}-{last}` is not a range of letters")),
        }
    }

    fn data(&mut self, facts: &mut Facts) -> Result<(), String> {
        while facts.is_empty() || !self.rest.is_empty() {
            let objects = self.list(Self::data_object)?;
            self.expect("/")?;
            facts.push(Declaration::Data(objects, self.list(Self::data_value)?));
            self.expect("/")?;
            self.eat(",");
        }
        Ok(())
    }

    fn data_object(&mut self) -> Result<DataObject, String> {
        if !self.eat("(") {
            return self.primary().map(DataObject::Reference);
        }
        let mut objects = Vec::new();
        loop {
            objects.push(self.nested(Self::data_object)?);
            self.expect(",")?;
            let mut ahead = self.clone();
            if ahead.name().is_ok() && ahead.eat("=") {
                let (counter, range) = self.loop_control()?;
                self.expect(")")?;
                return Ok(DataObject::Loop(objects, counter, range));
            }
        }
    }

    fn data_value(&mut self) -> Result<DataValue, String> {
        let first = self.signed_primary()?;
        if self.eat("*") {
            return Ok(DataValue { repeat: Some(first), value: self.signed_primary()? });
        }
        Ok(DataValue { repeat: None, value: first })
    }
}
