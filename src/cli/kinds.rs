//! `--kind`, and what a summary says of the kind that was found.

use serde_json::Value;

use crate::color::Kind;
use crate::names::named_enum;
use crate::texture::{KindReason, Texture};

named_enum! {
    /// The values of `--kind`.
    pub(super) enum KindChoice: "kind" {
        Auto = "auto",
        Color = "color",
        Data = "data",
        Normal = "normal",
    }
}

impl KindChoice {
    pub fn given(self) -> Option<Kind> {
        match self {
            Self::Auto => None,
            Self::Color => Some(Kind::Color),
            Self::Data => Some(Kind::Data),
            Self::Normal => Some(Kind::Normal),
        }
    }

    /// For another flag that makes sense for one kind only.
    pub fn imply(&mut self, kind: Self) {
        if *self == Self::Auto {
            *self = kind;
        }
    }
}

/// A texture's kind, and the reason for it.
#[derive(Clone, Copy)]
pub(super) struct FoundKind {
    pub kind: Kind,
    pub reason: KindReason,
}

impl FoundKind {
    pub fn of(texture: &Texture) -> Self {
        Self { kind: texture.kind(), reason: texture.kind_reason() }
    }

    /// Whether it differs from what a user would assume from their own command.
    pub fn is_news(self) -> bool {
        match self.reason {
            KindReason::Given => false,
            KindReason::MisleadingName => true,
            _ => self.kind != Kind::Color,
        }
    }

    pub fn add_to(self, object: &mut Value) {
        object["kind"] = self.kind.name().into();
        object["kind_reason"] = self.reason.name().into();
    }
}

impl std::fmt::Display for FoundKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let reason = match self.reason {
            KindReason::Given => "by the flags",
            KindReason::Recorded => "by the record in its file",
            KindReason::Name => "by its name",
            KindReason::Format => "by the format asked for",
            KindReason::Texels => "by its texels",
            KindReason::Storage => "by how its file stores it",
            KindReason::MisleadingName => "since its texels do not fit its name",
            KindReason::Default => "by default",
        };
        write!(f, "{} {reason}", self.kind)
    }
}
