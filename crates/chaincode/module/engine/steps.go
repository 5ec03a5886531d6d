package engine

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/hyperledger/fabric-contract-api-go/v2/contractapi"
)

// mostRepeatedSteps does what gas does on Ethereum: a peer's timeout would leave the loop running.
const mostRepeatedSteps = 10_000

// Context is what the contract API hands to every function.
type Context = contractapi.TransactionContextInterface

// Open begins a case, and gives its key the case's own endorsement policy.
func (c *Contract) Open(ctx Context, caseText string) (string, error) {
	opened, err := c.model.parseCase(caseText)
	if err != nil {
		return "", err
	}
	tx, err := c.begin(ctx.GetStub(), opened.id())
	if err != nil {
		return "", err
	}
	if err := tx.mayOpen(opened); err != nil {
		return "", err
	}
	policy, err := opened.policy()
	if err != nil {
		return "", err
	}
	if err := tx.stub.SetStateValidationParameter(keyOf(tx.caseID), policy); err != nil {
		return "", err
	}
	tx.record.Case = opened
	tx.events = append(tx.events, event{"type": "Opened", "case": opened})
	if err := c.model.OnOpen(tx); err != nil {
		return "", hookRefused(err)
	}
	tx.leave(0)
	return tx.finish()
}

func (tx *Tx) mayOpen(opened Case) error {
	openers := opened.Parties
	if opener := tx.model.Opener; opener != Chain {
		openers = openers[opener : opener+1]
	}
	switch {
	case !slices.Contains(openers, tx.sender):
		return wrongSender(tx.sender)
	case slices.Contains(opened.Parties, ""):
		return refuse("UnboundActor", "A party's MSP id is empty, so its steps could never be taken.")
	case tx.record.isOpened():
		return refusal{Name: "CaseExists", Message: "This very case has been opened before.", CaseID: tx.caseID}
	case len(opened.endorsers()) == 2 && tx.model.hasTimers():
		return refuse("TooFewEndorsers", "Either of two endorsers could block a timer by switching off its peer. Name a third organisation of the channel as neutral.")
	}
	return nil
}

// Perform takes a participant's step. The arguments are its runs, if it is in frames, and its values.
func Perform(c *Contract, ctx Context, number int, caseID string, arguments ...string) (string, error) {
	step := &c.model.Steps[number]
	var runs []uint32
	var err error
	if len(step.Frames) > 0 {
		if runs, err = parseRuns(arguments[0], len(step.Frames)); err != nil {
			return "", err
		}
		arguments = arguments[1:]
	}
	values, err := c.model.parseValues(step, arguments)
	if err != nil {
		return "", err
	}
	tx, err := c.resume(ctx.GetStub(), caseID)
	if err != nil {
		return "", err
	}
	if err := tx.requireRuns(number, runs); err != nil {
		return "", err
	}
	if tx.sender != tx.record.Case.Parties[step.Actor] {
		return "", wrongSender(tx.sender)
	}
	if !tx.record.Marking.has(number) {
		return "", c.model.notEnabled(number)
	}
	if err := tx.work(step, values); err != nil {
		return "", err
	}
	tx.leave(number)
	return tx.finish()
}

// work calls a task's hook, decides and stores.
func (tx *Tx) work(step *Step, values []any) (err error) {
	if step.Hook != nil {
		if values, err = step.Hook(tx, values); err != nil {
			return hookRefused(err)
		}
	}
	if step.Decide != nil {
		tx.decide(step, step.Decide(tx))
	} else if step.takesOutcome() {
		outcome := values[len(step.Writes)].(uint8)
		if int(outcome) >= step.Outcomes {
			return hookRefused(fmt.Errorf("“%s” has no outcome %d.", step.Name, outcome))
		}
		tx.decide(step, outcome)
	}
	for position, written := range step.Writes {
		id, text := tx.model.Objects[written].ID, format(values[position], tx.sender, step.Actor)
		if !utf8.ValidString(text) {
			return hookRefused(fmt.Errorf("The value of “%s” must be UTF-8.", id))
		}
		tx.record.Data[id] = text
	}
	return nil
}

func (tx *Tx) decide(step *Step, outcome uint8) {
	tx.outcome = outcome
	tx.record.Outcomes[step.Decision] = outcome
}

func (tx *Tx) announce(number int) {
	switch step := &tx.model.Steps[number]; {
	case !step.Announced:
	case step.Decision != "":
		tx.events = append(tx.events, event{"type": "Decided", "step": number, "outcome": tx.outcome})
	default:
		tx.events = append(tx.events, event{"type": "Completed", "step": number})
	}
}

// leave completes a step, and enables what follows it.
func (tx *Tx) leave(number int) {
	step := &tx.model.Steps[number]
	tx.announce(number)
	tx.record.Marking.remove(number)
	if step.Kind == Choice {
		tx.record.Marking.add(step.Next[slices.Index(step.Ways, tx.outcome)])
	} else {
		tx.record.Marking.add(step.Next...)
	}
}

// finish does every enabled step that needs no sender, in the order of the model, and commits.
func (tx *Tx) finish() (string, error) {
	for left := len(tx.model.Steps) + mostRepeatedSteps; ; left-- {
		position := slices.IndexFunc(tx.record.Marking, tx.happensByItself)
		if position < 0 {
			break
		}
		if left == 0 {
			return "", refuse("TooManySteps", "The chain went round a loop for %d steps.", mostRepeatedSteps)
		}
		if err := tx.happen(tx.record.Marking[position]); err != nil {
			return "", err
		}
	}
	if end := len(tx.model.Steps) - 1; tx.record.Marking.has(end) {
		tx.announce(end)
		if err := tx.model.OnFinish(tx); err != nil {
			return "", hookRefused(err)
		}
	}
	return tx.commit()
}

func (tx *Tx) happensByItself(number int) bool {
	switch step := &tx.model.Steps[number]; step.Kind {
	case Frame, Wait, End:
		return false
	case Join:
		return !tx.record.Marking.hasAny(step.First, number-1)
	default:
		return step.Actor == Chain
	}
}

func (tx *Tx) happen(number int) error {
	step := &tx.model.Steps[number]
	if step.Kind == Plain {
		if err := tx.work(step, tx.model.blankValues(step)); err != nil {
			return err
		}
	}
	tx.leave(number)
	switch step.Kind {
	case FrameStart:
		tx.startTimer(step.innermostFrame())
	case WaitStart:
		tx.startTimer(step.Next[0])
	case FrameEnd:
		// The deadline is not looked at: what led here was in time, or was due before it.
		frame := step.innermostFrame()
		tx.endRun(frame, tx.model.Steps[frame].Done)
	}
	return nil
}
