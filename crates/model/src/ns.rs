//! The XML namespaces of the files that Unbraid reads and writes.

/// BPMN 2.0's elements.
pub const BPMN: &str = "http://www.omg.org/spec/BPMN/20100524/MODEL";
/// BPMN 2.0's diagrams.
pub const BPMN_DI: &str = "http://www.omg.org/spec/BPMN/20100524/DI";
/// The bounds of a diagram's shapes.
pub const DC: &str = "http://www.omg.org/spec/DD/20100524/DC";
/// The waypoints of a diagram's edges.
pub const DI: &str = "http://www.omg.org/spec/DD/20100524/DI";
/// DMN 1.3's elements.
pub const DMN: &str = "https://www.omg.org/spec/DMN/20191111/MODEL/";
/// The `targetNamespace` of written files.
pub const MODELS: &str = "urn:unbraid:models";
/// `xsi:type`.
pub const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
/// `xml:lang` and its kin, whose prefix is never declared.
pub const XML: &str = "http://www.w3.org/XML/1998/namespace";
/// Prefix declarations, where they are kept as attributes.
pub const XMLNS: &str = "http://www.w3.org/2000/xmlns/";
/// The extensions of Camunda 7, which Operaton and CIB seven read too.
pub const CAMUNDA: &str = "http://camunda.org/schema/1.0/bpmn";
/// The extensions of Camunda 8.
pub const ZEEBE: &str = "http://camunda.org/schema/zeebe/1.0";
/// Which engine Camunda Modeler edits a file for.
pub const MODELER: &str = "http://camunda.org/schema/modeler/1.0";

/// Unbraid's extensions, in the version of the format that this release writes.
pub const UNBRAID: &str = crate::ub::NAMESPACE;
/// What the namespace of every version of the format begins with. The version follows.
pub const UNBRAID_STEM: &str = "urn:unbraid:bpmn:";
/// The colours of shapes.
pub const COLOR: &str = "http://www.omg.org/spec/BPMN/non-normative/color/1.0";
/// The same, as bpmn-js had them first.
pub const BPMN_IO_COLOR: &str = "http://bpmn.io/schema/bpmn/biocolor/1.0";
