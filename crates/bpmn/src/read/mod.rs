//! Reading BPMN files.
