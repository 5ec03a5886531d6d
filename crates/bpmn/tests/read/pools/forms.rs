//! What each way of drawing a collaboration becomes.

use unbraid_bpmn::{ReadOptions, read, write_global};
use unbraid_model::{Item, Timer};

use super::{case, pools, story};
use crate::support::{assert_has, export, lanes, noted, open, task};

#[track_caller]
fn assert_story(file: &str, expected: &str) {
    assert_eq!(story(&open(file).model), expected);
}

#[test]
fn the_sample_of_each_pattern_has_its_form() {
    for (name, expected) in [
        (
            "request-reply",
            "Describe the damage@tenant; Book a plumber@landlord; Plan the day@tenant",
        ),
        (
            "both-work-meanwhile",
            "par{Pack the tyres@dealer | Take off the wheels@garage}; Mount the tyres@garage",
        ),
        (
            "three-in-parallel",
            "Pick a date@planner; par{Price the evening@band | Price the hall@hall}; Draw up the budget@planner",
        ),
        (
            "either-answer",
            "Submit the paper@author; Review the paper@journal; ask@journal; xor{Prepare the slides@author | Shelve the paper@author}",
        ),
        (
            "now-or-later",
            "Order the part@shop; Look in the store@depot; ask@depot; xor{- | par{Have it made@depot | Warn the driver@shop}}; Ship the part@depot; Fit the part@shop",
        ),
        (
            "until-approved",
            "loop{Draw a draft@designer; Judge the draft@client; ask@client}; Write the bill@designer",
        ),
        (
            "answer-or-give-up",
            "Ask for a quote@buyer; frame@buyer{Work out a price@seller}; xor{Place the order@buyer | Look elsewhere@buyer}",
        ),
        (
            "deadline-on-receive",
            "frame@court{Write the statement@witness}; xor{Weigh the statement@court | Note the silence@court}; Rule@court",
        ),
        (
            "remind-until-collected",
            "Put the book aside@library; reminded@library{Go to the library@reader | Ring the reader@library}; Lend the book@library",
        ),
    ] {
        assert_eq!(story(&open(case(name)).model), expected, "{name}");
    }
}

#[test]
fn messages_keep_their_names_in_the_generated_files() {
    let files = export(&open(case("request-reply")));
    assert_has(
        &files["local/tenant.bpmn"],
        &["Send “Report” to Landlord", "Receive “Date” from Landlord"],
    );
    let files = export(&open(case("three-in-parallel")));
    assert_has(
        &files["local/band.bpmn"],
        &[
            "Receive “Enquiry” from Planner",
            "Send “Band's offer” to Planner",
        ],
    );
}

#[test]
fn a_pool_that_only_passes_messages_on_keeps_a_task_for_each() {
    let file = pools(
        &[
            ("A", "start > Ask > got2 > end"),
            ("B", "open1 > send1 > got1 > send2 > end1"),
            ("C", "open2 > Work > end2"),
        ],
        "Ask>open1 send1>open2 Work>got1 send2>got2",
        "",
    );
    assert_story(&file, "Ask@a; ~send1@b; Work@c; ~send2@b; ~got2@a");
}

#[test]
fn a_task_that_asks_and_takes_the_reply_is_split_and_the_first_half_has_its_implementation() {
    let service =
        "<serviceTask id='Rate' name='Rate' camunda:type='external' camunda:topic='rate'/>";
    let file = pools(
        &[
            ("A", "start > Rate > Use > end"),
            ("B", "open > Work > end1"),
        ],
        "Rate>open Work>Rate",
        service,
    );
    let import = open(file);
    assert_eq!(
        story(&import.model),
        "Rate (send)@a; Work@b; ~Rate@a; Use@a"
    );
    assert_eq!(
        task(&import, "Rate")
            .foreign
            .as_ref()
            .map_or(0, |it| it.attributes.len()),
        0
    );
    assert_has(
        &format!("{:?}", task(&import, "Rate_send").foreign),
        &["topic"],
    );
    assert_has(&noted(&import, "request-reply"), &["“Rate”"]);
}

#[test]
fn a_task_that_takes_a_request_and_replies_stays_whole() {
    let file = pools(
        &[
            ("A", "start > Ask > got > Use > end"),
            ("B", "start1 > Serve > end1"),
        ],
        "Ask>Serve Serve>got",
        "",
    );
    assert_story(&file, "Ask@a; Serve@b; Use@a");
}

#[test]
fn work_without_a_parallel_form_is_put_into_a_row_and_marked() {
    let import = open(pools(
        &[
            ("A", "start > A1 > A2 > end"),
            ("B", "start1 > B1 > B2 > end1"),
        ],
        "A1>B2",
        "",
    ));
    assert_eq!(story(&import.model), "par{A1@a | B1@b}; par{A2@a | B2@b}");
    assert_has(&noted(&import, "row"), &["“B1” before “A2”"]);
    assert_eq!(import.provenance.rows, [["B1", "A2"]]);
}

#[test]
fn each_node_says_where_it_comes_from() {
    let import = open(case("both-work-meanwhile"));
    let added: Vec<&str> = import.provenance.added.iter().map(String::as_str).collect();
    let Item::Block(block) = &import.model.body[0] else {
        panic!("{}", story(&import.model));
    };
    assert!(added.contains(&block.split.id.as_str()) && added.contains(&block.join.id.as_str()));
    assert!(
        import
            .model
            .leaves()
            .all(|it| !added.contains(&it.id.as_str()))
    );
    let import = open(case("request-reply"));
    assert_eq!(
        import.provenance.sources["plan"],
        ["plan", "e2", "e2_to_got", "got"]
    );
}

#[test]
fn a_reminder_gets_a_cycle_and_its_send_task_stays() {
    let file = pools(
        &[
            (
                "A",
                "start > Ask > v > got > Use > end; v > late > send > v",
            ),
            ("B", "open > Work > end1"),
        ],
        "Ask>open Work>got",
        "",
    );
    let import = open(file);
    assert_eq!(
        story(&import.model),
        "Ask@a; reminded@a{Work@b | send@a}; Use@a"
    );
    let Item::Sub(sub) = &import.model.body[1] else {
        unreachable!()
    };
    assert_eq!(sub.reminders[0].timer, Some(Timer::Cycle("R/P3D".into())));
}

#[test]
fn a_decision_made_before_a_deadline_is_repeated_and_not_asked_again() {
    let file = pools(
        &[
            (
                "A",
                "start > Ask > v > got1 > Yes > end; v > got2 > No > end; v > late > Quit > end",
            ),
            (
                "B",
                "open > Work > x -good> send1 > end1; x -bad> send2 > end1",
            ),
        ],
        "Ask>open send1>got1 send2>got2",
        "",
    );
    let import = open(file);
    assert_eq!(
        story(&import.model),
        "Ask@a; frame@a{Work@b; ask@b; xor{- | -}}; xor{repeat; xor{Yes@a | No@a} | Quit@a}"
    );
    assert_has(&noted(&import, "deadline"), &["B will now be told to stop"]);
}

#[test]
fn work_that_is_needed_after_the_timer_is_not_cut_short() {
    let file = pools(
        &[
            (
                "A",
                "start > Ask > v > got > Serve > end; v > late > Call > Serve",
            ),
            ("B", "open > Come > Eat > end1"),
        ],
        "Ask>open Come>got:here Serve>Eat",
        "",
    );
    let import = open(file);
    assert_eq!(
        story(&import.model),
        "Ask@a; par{Come@b | frame@a{Confirm that “here” has come@a}; xor{- | Call@a}}; Serve@a; Eat@b"
    );
    assert!(
        import
            .notes
            .iter()
            .any(|it| it.code == "confirmed-wait" && it.changes_behaviour())
    );
}

#[test]
fn a_block_that_no_message_touches_stays_as_drawn() {
    let file = pools(
        &[
            ("A", "start > p1 > A1 > p2 > Ask > end; p1 > A2 > p2"),
            ("B", "open > Work > end1"),
        ],
        "Ask>open",
        "",
    );
    let import = open(file);
    assert_eq!(story(&import.model), "par{A1@a | A2@a}; Ask@a; Work@b");
    assert_eq!(
        [import.model.body[0].id(), import.model.body[0].exit_id()].map(|it| it.as_str()),
        ["p1", "p2"]
    );
}

#[test]
fn lanes_become_candidate_groups_or_on_request_actors() {
    let two = lanes(&[("Front desk", "start Ask"), ("Accounts", "Pay end")])
        .replace("<laneSet", "<laneSet id='A_lanes'");
    let file = pools(
        &[
            ("A", "start > Ask > Pay > end"),
            ("B", "open > Work > end1"),
        ],
        "Ask>open Work>Pay",
        &two,
    );
    let import = open(&file);
    assert_eq!(story(&import.model), "Ask@a; Work@b; Pay@a");
    assert_has(
        &write_global(&import.model),
        &[
            r#"candidateGroups="front_desk""#,
            r#"candidateGroups="accounts""#,
        ],
    );
    let mut options = ReadOptions::default();
    options.lanes_as_actors = true;
    assert_eq!(
        story(&read(file.as_bytes(), &options).unwrap().model),
        "Ask@front_desk; Work@b; Pay@accounts"
    );
}

#[test]
fn a_data_object_at_both_ends_of_a_message_is_one() {
    let extra = "<dataObject id='A_order' name='Order'/>
        <task id='Write' name='Write'><dataOutputAssociation><targetRef>A_order</targetRef></dataOutputAssociation></task>
        <sendTask id='send'><dataInputAssociation><sourceRef>A_order</sourceRef></dataInputAssociation></sendTask>
        <dataObject id='B_job' name='Job'/>
        <startEvent id='open'><dataOutputAssociation><targetRef>B_job</targetRef></dataOutputAssociation></startEvent>
        <task id='Work' name='Work'><dataInputAssociation><sourceRef>B_job</sourceRef></dataInputAssociation></task>";
    let import = open(pools(
        &[
            ("A", "start > Write > send > end"),
            ("B", "open > Work > end1"),
        ],
        "send>open",
        extra,
    ));
    assert_eq!(story(&import.model), "Write@a; Work@b");
    assert_eq!(task(&import, "Work").reads, task(&import, "Write").writes);
}

#[test]
fn messages_of_a_pool_without_content_still_come_from_outside() {
    let file = pools(
        &[
            ("A", "start > Ask > end"),
            ("B", "open > got > Work > end1"),
        ],
        "Ask>open bank>got",
        "",
    );
    let import = open(file.replace(
        "</collaboration>",
        "<participant id='bank' name='Bank'/></collaboration>",
    ));
    assert_eq!(story(&import.model), "Ask@a; got@b; Work@b");
    assert_has(&noted(&import, "other-pool"), &["“Bank”"]);
}

#[test]
fn a_message_within_one_pool_leaves_nobody_waiting() {
    let file = pools(
        &[("A", "start > p > A1 > send > end; p > got > A2 > end")],
        "send>got",
        "",
    );
    assert_story(&file, "A1@a; A2@a");
}

#[test]
fn of_two_tasks_that_take_each_others_message_the_starters_asks() {
    let file = pools(
        &[
            ("A", "start > Order > Look > Pay > end"),
            ("B", "open > Collect > end1"),
        ],
        "Order>open Pay>Collect Collect>Pay",
        "",
    );
    assert_story(&file, "Order@a; Look@a; Pay (send)@a; Collect@b; ~Pay@a");
}

#[test]
fn a_message_flow_is_attached_to_the_node_that_its_free_end_touches() {
    let file = pools(
        &[("A", "start > Ask > end"), ("B", "open > Work > end1")],
        "Ask>nothing",
        "",
    );
    let diagram = "<bpmndi:BPMNDiagram><bpmndi:BPMNPlane>\
        <bpmndi:BPMNShape bpmnElement='open'><dc:Bounds x='100' y='300' width='36' height='36'/></bpmndi:BPMNShape>\
        <bpmndi:BPMNEdge bpmnElement='Ask_nothing'><dc:waypoint x='118' y='80'/><dc:waypoint x='118' y='297'/></bpmndi:BPMNEdge>\
        </bpmndi:BPMNPlane></bpmndi:BPMNDiagram></definitions>";
    let import = open(file.replace("</definitions>", diagram));
    assert_eq!(story(&import.model), "Ask@a; Work@b");
    assert_has(&noted(&import, "attached-flow"), &["“open”"]);
}

#[test]
fn a_choice_inside_a_choice_is_repeated_after_the_wait_for_it() {
    let teacher = "open > Check > x -few> end1; x -many> x2 -yes> Select > end2; x2 -no> end3";
    let office = "start > List > v > got > Move > end; v > late > end4";
    let file = pools(
        &[("Office", office), ("Teacher", teacher)],
        "List>open Select>got",
        "",
    );
    assert_has(&story(&open(file).model), &["Reset", "Move@office"]);
}

#[test]
fn a_message_start_does_not_wait_for_the_message_that_its_first_task_takes() {
    let parties = [
        ("Guest", "start > Order > Eat > end1"),
        ("Cook", "open > Bake > end2"),
    ];
    let import = open(pools(&parties, "Order>Bake Bake>Eat", ""));
    assert_eq!(story(&import.model), "Order@guest; Bake@cook; Eat@guest");
    assert_has(&noted(&import, "hand-over"), &["“open”"]);
}
