// Packages that ship no types.
declare module "bpmn-moddle";
declare module "bpmnlint";
declare module "bpmnlint/*";
declare module "oidc-provider";
declare module "ws";
