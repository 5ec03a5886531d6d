package engine

// timer belongs to a frame or a wait, and runs while that step is marked.
type timer struct {
	// Run counts from 1, within the run of each frame around it.
	Run uint32 `json:"run"`
	// Due is in seconds since 1970. The timer is due from that very second on.
	Due int64 `json:"due"`
}

// FireTimer ends the wait or interrupts the frame that NextTimer names, once it is due. Anyone may
// send it. The earliest goes first, so that nobody gains by waiting.
func (c *Contract) FireTimer(ctx Context, caseID string) (string, error) {
	tx, err := c.resume(ctx.GetStub(), caseID)
	if err != nil {
		return "", err
	}
	number, due := c.model.nextTimer(tx.record)
	if due == 0 || min(tx.stamp, tx.clock) < due {
		return "", refusal{Name: "NothingDue", Message: "No timer of the case is due.", Next: &due}
	}
	if step := &c.model.Steps[number]; step.Kind == Frame {
		tx.endRun(number, step.Late)
	} else {
		tx.leave(number)
	}
	return tx.finish()
}

func (step *Step) innermostFrame() int {
	return step.Frames[len(step.Frames)-1]
}

// nextTimer is the running timer that is due first, or two zeros. On a tie, the one that the model
// starts first goes first, so an outer frame before what is in it.
func (model *Model) nextTimer(r *record) (first int, due int64) {
	for number := range model.Steps {
		if step := &model.Steps[number]; step.Kind == FrameStart {
			number = step.innermostFrame()
		} else if step.Kind != Wait {
			continue
		}
		if r.Marking.has(number) && (due == 0 || r.Timers[number].Due < due) {
			first, due = number, r.Timers[number].Due
		}
	}
	return first, due
}

func (tx *Tx) startTimer(number int) {
	step, r := &tx.model.Steps[number], tx.record
	// A date that has passed must not go before the timers that were due when this one started.
	started := timer{Run: r.Timers[number].Run + 1, Due: max(r.Time+step.After, step.At)}
	r.Timers[number] = started
	r.Marking.add(number)
	tx.events = append(tx.events, event{"type": "TimerStarted", "step": number, "run": started.Run, "due": started.Due})
}

// endRun ends a frame's run, and with it whatever is still enabled inside.
func (tx *Tx) endRun(number int, outcome uint8) {
	frame := &tx.model.Steps[number]
	tx.record.Marking.removeAll(frame.First, number)
	for _, inner := range frame.Resets {
		delete(tx.record.Timers, inner)
	}
	tx.decide(frame, outcome)
	tx.leave(number)
}

// requireRuns refuses a late step whether or not anyone has fired the timer, and one of another run.
func (tx *Tx) requireRuns(number int, runs []uint32) error {
	for depth, frame := range tx.model.Steps[number].Frames {
		latest := tx.record.Timers[frame]
		if runs[depth] > latest.Run {
			return tx.model.notEnabled(number)
		}
		if runs[depth] < latest.Run || max(tx.stamp, tx.clock) >= latest.Due {
			r := refuse("VoidRun", "The deadline of this run of “%s” has passed, or a later run has begun.", tx.model.Steps[frame].Name)
			r.Frame = &frame
			return r
		}
	}
	return nil
}

// isCallable is whether a step waits for a participant, in frames whose deadlines have not passed.
func (c *Contract) isCallable(r *record, number int) bool {
	if !r.Marking.has(number) {
		return false
	}
	step := &c.model.Steps[number]
	for _, frame := range step.Frames {
		if c.settings.Clock().Unix() >= r.Timers[frame].Due {
			return false
		}
	}
	return step.Actor != Chain
}
