//! Copies of the core's types that can cross the boundary, and the conversions between the two.

/// Like `From`, and also for options, lists and numbers.
pub(crate) trait Mirror<Source> {
    fn of(source: Source) -> Self;
}

impl<S, T: Mirror<S>> Mirror<Option<S>> for Option<T> {
    fn of(source: Option<S>) -> Self {
        source.map(T::of)
    }
}

impl<S, T: Mirror<S>> Mirror<Vec<S>> for Vec<T> {
    fn of(source: Vec<S>) -> Self {
        source.into_iter().map(T::of).collect()
    }
}

macro_rules! mirror_plain {
    ($($source:ty => $target:ty),*) => {$(
        impl Mirror<$source> for $target {
            fn of(source: $source) -> Self {
                source.into()
            }
        }
    )*};
}

mirror_plain!(bool => bool, f32 => f32, f64 => f64, i64 => i64, String => String);
mirror_plain!(u8 => i32, i16 => i32, &'static str => String);

/// Counts are signed, since Kotlin's unsigned numbers are awkward and Java has none.
impl Mirror<u32> for i32 {
    fn of(source: u32) -> i32 {
        source.try_into().unwrap_or(i32::MAX)
    }
}

/// A record with some of the fields of a core struct, under the same names.
macro_rules! record {
    ($(#[$meta:meta])* $name:ident = $core:ty {
        $($(#[$field_meta:meta])* $field:ident: $type:ty,)*
    }) => {
        #[derive(Clone, Debug, PartialEq, uniffi::Record)]
        $(#[$meta])*
        pub struct $name {
            $($(#[$field_meta])* pub $field: $type,)*
        }

        impl $crate::mirror::Mirror<$core> for $name {
            fn of(source: $core) -> $name {
                $name { $($field: $crate::mirror::Mirror::of(source.$field),)* }
            }
        }
    };
}

/// A record that apps also send. Fields that it lacks keep the core's defaults.
macro_rules! settings {
    ($(#[$meta:meta])* $name:ident = $core:ty {
        $($(#[$field_meta:meta])* $field:ident: $type:ty,)*
    }) => {
        record!($(#[$meta])* $name = $core { $($(#[$field_meta])* $field: $type,)* });

        impl $crate::mirror::Mirror<$name> for $core {
            fn of(source: $name) -> $core {
                let mut target = <$core>::default();
                $(target.$field = $crate::mirror::Mirror::of(source.$field);)*
                target
            }
        }
    };
}

/// An enum that will never have another case.
macro_rules! closed_enum {
    ($(#[$meta:meta])* $name:ident = $core:ty { $($(#[$case_meta:meta])* $case:ident,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum)]
        $(#[$meta])*
        pub enum $name {
            $($(#[$case_meta])* $case,)*
        }

        impl $crate::mirror::Mirror<$core> for $name {
            fn of(source: $core) -> $name {
                match source {
                    $(<$core>::$case => $name::$case,)*
                }
            }
        }

        impl $crate::mirror::Mirror<$name> for $core {
            fn of(source: $name) -> $core {
                match source {
                    $($name::$case => <$core>::$case,)*
                }
            }
        }
    };
}

/// An enum that a later release may add to.
macro_rules! open_enum {
    ($(#[$meta:meta])* $name:ident = $core:ty { $($(#[$case_meta:meta])* $case:ident,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum)]
        $(#[$meta])*
        pub enum $name {
            $($(#[$case_meta])* $case,)*
            /// Stands for later releases' cases. Never name it: use `else` or `default`.
            Unlisted,
        }

        impl $crate::mirror::Mirror<$core> for $name {
            fn of(source: $core) -> $name {
                match source {
                    $(<$core>::$case => $name::$case,)*
                    _ => $name::Unlisted,
                }
            }
        }

        impl TryFrom<$name> for $core {
            type Error = $crate::error::EvenstepError;

            fn try_from(source: $name) -> $crate::error::Result<$core> {
                match source {
                    $($name::$case => Ok(<$core>::$case),)*
                    $name::Unlisted => Err($crate::error::invalid(concat!(
                        "Unlisted is not a ", stringify!($name), " that can be chosen"
                    ))),
                }
            }
        }
    };
}
