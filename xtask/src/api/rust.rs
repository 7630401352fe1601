//! The core's API with its default features, read from the source. rustdoc's JSON needs nightly.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::{Attribute, Fields, ImplItem, Item, Meta, Token, TraitItem, UseTree, Visibility};

use super::Listing;

/// From the top of the crate.
type Place = Vec<String>;

#[derive(Default)]
struct Crate {
    /// Each `use`, by the place of its name: where it points, and whether it is public.
    uses: BTreeMap<Place, (Place, bool)>,
    /// What the listing says of each public item, and of a public module nothing.
    items: BTreeMap<Place, Vec<String>>,
    /// The same for `impl` blocks, by the place of their type's name.
    impls: Vec<(Place, Vec<String>)>,
}

pub fn list(lib: &Path) -> Result<Listing> {
    let mut found = Crate::default();
    found.read(&parse(lib)?, &Place::new(), lib.parent().context("no folder")?)?;
    for (name, lines) in std::mem::take(&mut found.impls) {
        if let Some(item) = found.items.get_mut(&resolve(&found.uses, name)) {
            item.extend(lines);
        }
    }
    let mut listing = Listing::new();
    found.export(&[], "evenstep_core", &mut listing);
    Ok(listing)
}

fn parse(file: &Path) -> Result<Vec<Item>> {
    let text = std::fs::read_to_string(file).with_context(|| file.display().to_string())?;
    Ok(syn::parse_file(&text).with_context(|| file.display().to_string())?.items)
}

fn child(module: &[String], name: impl ToString) -> Place {
    [module, &[name.to_string()]].concat()
}

/// Follows `use` declarations to where an item is defined.
fn resolve(uses: &BTreeMap<Place, (Place, bool)>, place: Place) -> Place {
    place.into_iter().fold(Place::new(), |module, name| match name.as_str() {
        "crate" => Place::new(),
        "self" => module,
        "super" => module[..module.len().saturating_sub(1)].to_vec(),
        _ => {
            let place = child(&module, name);
            // `use rand::rand` must not be followed for ever.
            let target = uses.get(&place).filter(|(target, _)| !target.starts_with(&place));
            target.map_or(place.clone(), |(target, _)| resolve(uses, target.clone()))
        }
    })
}

fn holds(condition: &Meta) -> bool {
    let Meta::List(list) = condition else { return text(condition) == "feature = \"bluetooth\"" };
    let parts = list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated);
    let parts = parts.unwrap_or_default();
    match text(&list.path).as_str() {
        "any" => parts.iter().any(holds),
        "not" => !parts.iter().all(holds),
        _ => parts.iter().all(holds),
    }
}

fn is_shown(attributes: &[Attribute]) -> bool {
    attributes.iter().all(|Attribute { meta, .. }| match meta.path().is_ident("cfg") {
        true => holds(meta),
        false => text(meta) != "doc(hidden)",
    })
}

fn is_public(visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Public(_))
}

fn text(tokens: impl ToTokens) -> String {
    let before = ["::", ":", ",", ";", "<", ">", "("].map(|mark| (format!(" {mark}"), mark));
    let after = ["::", "<", "&"].map(|mark| (format!("{mark} "), mark));
    let spaced = tokens.to_token_stream().to_string();
    let text = before.iter().chain(&after).fold(spaced, |text, (from, to)| text.replace(from, to));
    text.replace(",)", ")").replace("(mut self", "(self").replace("->(", "-> (")
}

/// Derived traits, and whether callers may match or build it in full.
fn promises(attributes: &[Attribute]) -> Vec<String> {
    let texts = attributes.iter().map(|attribute| text(&attribute.meta));
    let promise = |text: String| match text.strip_prefix("derive(") {
        Some(list) => {
            list.trim_end_matches(')').split(", ").map(|name| format!("impl {name}")).collect()
        }
        None if text == "non_exhaustive" => vec![text],
        None => Vec::new(),
    };
    texts.flat_map(promise).collect()
}

fn fields(fields: &Fields, is_variant: bool) -> Vec<String> {
    let describe = |(index, field): (usize, &syn::Field)| {
        let name = field.ident.as_ref().map_or(index.to_string(), ToString::to_string);
        match is_shown(&field.attrs) && (is_variant || is_public(&field.vis)) {
            true => format!("field {name}: {}", text(&field.ty)),
            false => "private fields".to_owned(),
        }
    };
    fields.iter().enumerate().map(describe).collect()
}

/// The name and lines of a public item that is not a module, a `use` or an `impl`.
fn describe(item: &Item) -> Option<(&syn::Ident, Vec<String>)> {
    let (attributes, visibility, name, mut lines) = match item {
        Item::Fn(it) => (&it.attrs, &it.vis, &it.sig.ident, vec![text(&it.sig)]),
        Item::Const(it) => (&it.attrs, &it.vis, &it.ident, vec![format!("const {}", text(&it.ty))]),
        Item::Static(it) => {
            (&it.attrs, &it.vis, &it.ident, vec![format!("static {}", text(&it.ty))])
        }
        Item::Type(it) => (&it.attrs, &it.vis, &it.ident, vec![format!("type {}", text(&it.ty))]),
        Item::Struct(it) => {
            let head = format!("struct{}", text(&it.generics));
            (&it.attrs, &it.vis, &it.ident, [vec![head], fields(&it.fields, false)].concat())
        }
        Item::Enum(it) => {
            let cases = it.variants.iter().filter(|case| is_shown(&case.attrs)).map(|case| {
                let parts = [promises(&case.attrs), fields(&case.fields, true)].concat();
                format!("case {} {}", case.ident, parts.join(", ")).trim_end().to_owned()
            });
            let head = format!("enum{}", text(&it.generics));
            (&it.attrs, &it.vis, &it.ident, cases.chain([head]).collect())
        }
        Item::Trait(it) => {
            let members = it.items.iter().map(|member| match member {
                TraitItem::Fn(method) if method.default.is_some() => {
                    format!("provided {}", text(&method.sig))
                }
                TraitItem::Fn(method) => format!("required {}", text(&method.sig)),
                other => text(other),
            });
            let (generics, colon, bounds) = (&it.generics, it.colon_token, &it.supertraits);
            let head = text(quote!(trait #generics #colon #bounds));
            (&it.attrs, &it.vis, &it.ident, members.chain([head]).collect())
        }
        _ => return None,
    };
    lines.extend(promises(attributes));
    (is_shown(attributes) && is_public(visibility)).then_some((name, lines))
}

fn describe_impl(block: &syn::ItemImpl) -> Vec<String> {
    if let Some((.., name, _)) = &block.trait_ {
        return vec![format!("impl {}", text(name))];
    }
    let member = |member: &ImplItem| match member {
        ImplItem::Fn(it) if is_public(&it.vis) && is_shown(&it.attrs) => Some(text(&it.sig)),
        ImplItem::Const(it) if is_public(&it.vis) && is_shown(&it.attrs) => {
            Some(format!("const {}: {}", it.ident, text(&it.ty)))
        }
        _ => None,
    };
    block.items.iter().filter_map(member).collect()
}

impl Crate {
    fn read(&mut self, items: &[Item], module: &Place, folder: &Path) -> Result<()> {
        for item in items {
            match item {
                Item::Mod(it) if is_shown(&it.attrs) => {
                    let (place, inner) =
                        (child(module, &it.ident), folder.join(it.ident.to_string()));
                    if is_public(&it.vis) {
                        self.items.insert(place.clone(), Vec::new());
                    }
                    let items = match &it.content {
                        Some((_, items)) => items.clone(),
                        None if inner.join("mod.rs").exists() => parse(&inner.join("mod.rs"))?,
                        None => parse(&inner.with_extension("rs"))?,
                    };
                    self.read(&items, &place, &inner)?;
                }
                Item::Use(it) if is_shown(&it.attrs) => {
                    self.read_use(&it.tree, module, module, is_public(&it.vis))?;
                }
                Item::Impl(it) if is_shown(&it.attrs) => {
                    if let syn::Type::Path(name) = &*it.self_ty {
                        let name = name.path.segments.iter().map(|part| part.ident.to_string());
                        let place = module.iter().cloned().chain(name).collect();
                        self.impls.push((place, describe_impl(it)));
                    }
                }
                _ => self
                    .items
                    .extend(describe(item).map(|(name, lines)| (child(module, name), lines))),
            }
        }
        Ok(())
    }

    fn read_use(
        &mut self,
        tree: &UseTree,
        module: &Place,
        from: &Place,
        public: bool,
    ) -> Result<()> {
        let (name, target) = match tree {
            UseTree::Path(it) => {
                return self.read_use(&it.tree, module, &child(from, &it.ident), public);
            }
            UseTree::Group(it) => {
                return it
                    .items
                    .iter()
                    .try_for_each(|tree| self.read_use(tree, module, from, public));
            }
            UseTree::Glob(_) if public => anyhow::bail!("name what {} exports", module.join("::")),
            UseTree::Glob(_) => return Ok(()),
            UseTree::Name(it) if it.ident == "self" => {
                (from.last().cloned().unwrap_or_default(), from.clone())
            }
            UseTree::Name(it) => (it.ident.to_string(), child(from, &it.ident)),
            UseTree::Rename(it) => (it.rename.to_string(), child(from, &it.ident)),
        };
        self.uses.insert(child(module, name), (target, public));
        Ok(())
    }

    fn export(&self, module: &[String], path: &str, listing: &mut Listing) {
        let exported = self.uses.iter().filter(|(_, (_, public))| *public).map(|(place, _)| place);
        for place in self.items.keys().chain(exported) {
            let Some((name, _)) = place.split_last().filter(|(_, parent)| *parent == module) else {
                continue;
            };
            let (path, target) = (format!("{path}::{name}"), resolve(&self.uses, place.clone()));
            match self.items.get(&target) {
                Some(lines) if lines.is_empty() => self.export(&target, &path, listing),
                Some(lines) => listing.extend(lines.iter().map(|line| format!("{path}: {line}"))),
                None => drop(listing.insert(format!("{path}: use {}", target.join("::")))),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn lists_what_a_caller_can_reach_and_nothing_else() {
        let source = r#"
            pub mod front {
                mod inner { pub struct Shown { pub a: u8, b: u8 } pub struct Unreached; }
                pub use inner::Shown;
                #[cfg(feature = "lab")] pub fn lab() {}
                #[doc(hidden)] pub fn hidden() {}
            }
            mod elsewhere {
                use crate::front::Shown;
                impl Shown { pub fn go(&self) -> u8 { 1 } pub(crate) fn stay() {} }
            }"#;
        let file = std::env::temp_dir().join(format!("evenstep-api-{}.rs", std::process::id()));
        std::fs::write(&file, source).unwrap();
        let listing = super::list(&file).unwrap();
        std::fs::remove_file(file).unwrap();
        let lines = ["field a: u8", "fn go(&self) -> u8", "private fields", "struct"];
        assert_eq!(
            listing,
            lines.map(|line| format!("evenstep_core::front::Shown: {line}")).into()
        );
    }
}
