//! The library's plain data, as JSON. `src/engine/protocol.ts` has the same shapes.

use std::fmt::Debug;

use serde_json::{Value, json};
use tru2c::ide::{
    Completion, Completions, Edit, Failure, Hint, Hover, LoopRemark, Message, Place, Span, Stack, State,
    Status, View,
};

pub trait ToJson {
    fn to_json(&self) -> Value;
}

/// For structs whose fields keep their names.
macro_rules! objects {
    ($($name:ident { $($field:ident),* })*) => {$(
        impl ToJson for $name {
            fn to_json(&self) -> Value {
                json!({ $(stringify!($field): self.$field.to_json()),* })
            }
        }
    )*};
}

objects! {
    Place { line, column }
    Span { start, end }
    Edit { span, text }
    Message { severity, span, text, label, help, related, fix }
    Hover { span, code, paragraphs }
    Completions { span, items }
    Completion { label, text, class, detail, comment }
    Hint { at, text, tooltip }
    View { text, runtime_lines, origins }
    LoopRemark { span, headline, uses, reason, culprit, help }
    Failure { message, span }
    Stack { depth, values }
    State { status, steps, word, callers, stacks, selected }
}

macro_rules! scalars {
    ($($name:ty),*) => {$(
        impl ToJson for $name {
            fn to_json(&self) -> Value {
                json!(self)
            }
        }
    )*};
}

scalars!(u32, u64, usize, str, String);

impl ToJson for tru2c::Severity {
    fn to_json(&self) -> Value {
        lowercase(self)
    }
}

impl ToJson for tru2c::ide::Class {
    fn to_json(&self) -> Value {
        lowercase(self)
    }
}

fn lowercase(variant: &impl Debug) -> Value {
    format!("{variant:?}").to_lowercase().into()
}

impl ToJson for Status {
    fn to_json(&self) -> Value {
        match self {
            Self::Paused => json!({ "kind": "paused" }),
            Self::AtBreakpoint => json!({ "kind": "breakpoint" }),
            Self::Ended => json!({ "kind": "ended" }),
            Self::Failed(failure) => json!({ "kind": "failed", "failure": failure.to_json() }),
        }
    }
}

impl<T: ToJson> ToJson for Option<T> {
    fn to_json(&self) -> Value {
        self.as_ref().map_or(Value::Null, T::to_json)
    }
}

impl<T: ToJson> ToJson for [T] {
    fn to_json(&self) -> Value {
        self.iter().map(T::to_json).collect()
    }
}

impl<T: ToJson> ToJson for Vec<T> {
    fn to_json(&self) -> Value {
        self[..].to_json()
    }
}

impl<A: ToJson, B: ToJson> ToJson for (A, B) {
    fn to_json(&self) -> Value {
        json!([self.0.to_json(), self.1.to_json()])
    }
}
