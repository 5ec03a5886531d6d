package engine

import (
	"encoding/json"
	"fmt"
)

// refusal is an error that programs can read: its text is a JSON object.
type refusal struct {
	Name        string `json:"error"`
	Message     string `json:"message"`
	CaseID      string `json:"caseId,omitempty"`
	Sender      string `json:"sender,omitempty"`
	Fingerprint string `json:"fingerprint,omitempty"`
	Step        *int   `json:"step,omitempty"`
	Frame       *int   `json:"frame,omitempty"`
	Next        *int64 `json:"next,omitempty"`
	Clock       *int64 `json:"clock,omitempty"`
}

func (r refusal) Error() string {
	return encode(r)
}

func refuse(name, format string, args ...any) refusal {
	return refusal{Name: name, Message: fmt.Sprintf(format, args...)}
}

func badArgument(format string, args ...any) error {
	return refuse("BadArgument", format, args...)
}

func unknownCase(caseID string) error {
	return refusal{Name: "UnknownCase", Message: "No case with this id has been opened.", CaseID: caseID}
}

func wrongSender(sender string) error {
	return refusal{Name: "WrongSender", Message: "The step belongs to another organisation.", Sender: sender}
}

func (model *Model) notEnabled(step int) error {
	r := refuse("NotEnabled", "The process does not allow “%s” now.", model.Steps[step].Name)
	r.Step = &step
	return r
}

// hookRefused keeps nil as it is.
func hookRefused(err error) error {
	if err == nil {
		return nil
	}
	return refuse("HookRefused", "%v", err)
}

// encode gives every endorser the same bytes, since encoding/json sorts the keys of maps.
func encode(value any) string {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err) // None of this package's types can fail.
	}
	return string(text)
}
