//! The marks inside events, gateways and activities, as SVG paths around the origin.

use crate::read::vocabulary::{event_definitions, trigger};
use crate::read::xml::{Element, References};

const LOOP: &str = "M-3.5 4.5A5.5 5.5 0 1 1 3 4.8M-3.5 .5v4h-4";
const PARALLEL: &str = "M-4-5v10M0-5v10M4-5v10";
const SEQUENTIAL: &str = "M-5-4h10M-5 0h10M-5 4h10";
const COLLAPSED: &str = "M-6-6h12v12h-12zM-3.5 0h7M0-3.5v7";
const AD_HOC: &str = "M-6 2q3-7 6-2t6-2";
const REWIND: &str = "M-1-5v10l-7-5zM6-5v10l-7-5z";
const PENTAGON: &str = "M0-8 8-2 5 7h-10l-3-9z";

pub(super) fn of_event<'d>(event: Element<'d>, references: &References<'d>) -> &'static str {
    match event_definitions(event, references)[..] {
        [] => "",
        [only] => match trigger(only) {
            "message" => "M-9-6h18v12h-18zM-9-6 0 1l9-7",
            "timer" => "M0-10a10 10 0 1 0 .01 0M2-7 0 0h5",
            "signal" => "M0-10 8.5 6h-17z",
            "error" => "M-8 8-3-8 3 1 8-8 3 8-3-1z",
            "escalation" => "M0-9 7 8 0 1-7 8z",
            "conditional" => "M-7-8h14v16h-14zM-4-4h8M-4 0h8M-4 4h8",
            "link" => "M-8-3h9v-4l8 7-8 7v-4h-9z",
            "cancel" => "M-7-7 7 7M7-7-7 7",
            "compensate" => REWIND,
            "terminate" => "M0-10a10 10 0 1 0 .01 0z",
            _ => "",
        },
        _ => PENTAGON,
    }
}

pub(super) fn of_gateway(tag: &str) -> &'static str {
    match tag {
        "exclusiveGateway" => "M-8-8 8 8M8-8-8 8",
        "parallelGateway" => "M-11 0h22M0-11v22",
        "inclusiveGateway" => "M0-11a11 11 0 1 0 .01 0",
        "complexGateway" => "M-11 0h22M0-11v22M-8-8 8 8M8-8-8 8",
        _ => "M0-13a13 13 0 1 0 .01 0M0-7 7-2 4 6h-8l-3-8z",
    }
}

/// The row of markers at the foot of an activity.
pub(super) fn of_activity(activity: Element<'_>, is_collapsed: bool) -> Vec<&'static str> {
    let instances = activity.child("multiInstanceLoopCharacteristics");
    let markers = [
        activity.child("standardLoopCharacteristics").map(|_| LOOP),
        instances.map(|it| {
            if it.flag("isSequential") {
                SEQUENTIAL
            } else {
                PARALLEL
            }
        }),
        activity.flag("isForCompensation").then_some(REWIND),
        is_collapsed.then_some(COLLAPSED),
        (activity.tag() == "adHocSubProcess").then_some(AD_HOC),
    ];
    markers.into_iter().flatten().collect()
}
