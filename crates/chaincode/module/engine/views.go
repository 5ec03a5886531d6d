package engine

import (
	"strconv"

	"github.com/hyperledger/fabric-contract-api-go/v2/contractapi"
)

// view answers from a case's record, which is blank if the case has not been opened.
func (model *Model) view(ctx Context, caseID string, answer func(*record) string) (string, error) {
	r, err := model.load(ctx.GetStub(), caseID)
	if err != nil {
		return "", err
	}
	return answer(r), nil
}

// Fingerprint differs between the chaincodes of different models.
func (c *Contract) Fingerprint(ctx Context) (string, error) {
	return c.model.Fingerprint, nil
}

// CaseIdOf is the id that Open gives a case.
func (c *Contract) CaseIdOf(ctx Context, caseText string) (string, error) {
	parsed, err := c.model.parseCase(caseText)
	if err != nil {
		return "", err
	}
	return parsed.id(), nil
}

// Status is Unknown, Running or Finished.
func (c *Contract) Status(ctx Context, caseID string) (string, error) {
	return c.model.view(ctx, caseID, func(r *record) string {
		switch {
		case !r.isOpened():
			return "Unknown"
		case r.Marking.has(len(c.model.Steps) - 1):
			return "Finished"
		}
		return "Running"
	})
}

// EnabledSteps lists the numbers of the steps whose functions may be called now.
func (c *Contract) EnabledSteps(ctx Context, caseID string) (string, error) {
	return c.model.view(ctx, caseID, func(r *record) string {
		enabled := []int{}
		for _, number := range r.Marking {
			if c.isCallable(r, number) {
				enabled = append(enabled, number)
			}
		}
		return encode(enabled)
	})
}

// IsOpen is whether an organisation has taken the start of a tracked task, and not yet its end.
func (c *Contract) IsOpen(ctx Context, caseID, startText, mspID string) (string, error) {
	start, err := parseNumber(startText, "step")
	if err != nil {
		return "", err
	}
	return c.model.view(ctx, caseID, func(r *record) string {
		steps := c.model.Steps
		isOpen := c.isCallable(r, start+1) && steps[start].Kind == TrackedStart
		return strconv.FormatBool(isOpen && r.Case.Parties[steps[start].Actor] == mspID)
	})
}

// NextTimer gives the step and the time of the running timer that is due first, or two zeros.
func (c *Contract) NextTimer(ctx Context, caseID string) (string, error) {
	return c.model.view(ctx, caseID, func(r *record) string {
		step, due := c.model.nextTimer(r)
		return encode(map[string]any{"step": step, "due": due})
	})
}

// TimerOf gives the latest run of a frame or a wait, even if it is over, and when it is due.
func (c *Contract) TimerOf(ctx Context, caseID, stepText string) (string, error) {
	step, err := parseNumber(stepText, "step")
	if err != nil {
		return "", err
	}
	return c.model.view(ctx, caseID, func(r *record) string { return encode(r.Timers[step]) })
}

// Get is the present value of the object at this position.
func Get(c *Contract, ctx Context, object int, caseID string) (string, error) {
	return c.model.view(ctx, caseID, func(r *record) string { return r.Data[c.model.Objects[object].ID] })
}

// GetEvaluateTransactions marks the views in the chaincode's metadata.
func (c *Contract) GetEvaluateTransactions() []string {
	views := []string{"Fingerprint", "CaseIdOf", "Status", "EnabledSteps", "IsOpen", "NextTimer", "TimerOf"}
	for _, object := range c.model.Objects {
		views = append(views, object.Getter)
	}
	return views
}

// audit has the views that only Fabric needs. As a contract of its own, it takes no task's name.
type audit struct {
	contractapi.Contract
	model *Model
}

// CaseOf is the case that has this id.
func (a *audit) CaseOf(ctx Context, caseID string) (string, error) {
	r, err := a.model.load(ctx.GetStub(), caseID)
	if err != nil {
		return "", err
	}
	if !r.isOpened() {
		return "", unknownCase(caseID)
	}
	return encode(r.Case), nil
}

// IsGenuine is whether a transaction is the case's sequence-th. Fabric validates a transaction by
// the keys that it writes, so the parties of one case can endorse an event that names another.
func (a *audit) IsGenuine(ctx Context, caseID, sequenceText, txID string) (string, error) {
	sequence, err := parseNumber(sequenceText, "sequence")
	if err != nil {
		return "", err
	}
	return a.model.view(ctx, caseID, func(r *record) string {
		isKnown := 1 <= sequence && sequence <= len(r.Transactions)
		return strconv.FormatBool(isKnown && r.Transactions[sequence-1] == txID)
	})
}

// GetEvaluateTransactions marks the views in the chaincode's metadata.
func (a *audit) GetEvaluateTransactions() []string {
	return []string{"CaseOf", "IsGenuine"}
}
