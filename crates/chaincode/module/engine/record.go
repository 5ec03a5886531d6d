package engine

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/hyperledger/fabric-chaincode-go/v2/shim"
)

const recordVersion = 1

// record is all that the ledger holds of a case, under one key. A second key would be created
// under the chaincode's policy instead of the case's.
type record struct {
	Version     int    `json:"version"`
	Fingerprint string `json:"fingerprint"`
	// Chaincode is the name under which it was opened.
	Chaincode string `json:"chaincode"`
	Case      Case   `json:"case"`
	// Time is that of its latest transaction, and never goes back.
	Time int64 `json:"time"`
	// Transactions has the ids of all of them, so that a forged event can be told.
	Transactions []string      `json:"transactions"`
	Marking      marking       `json:"marking"`
	Timers       map[int]timer `json:"timers"`
	// Outcomes has the latest of each decision.
	Outcomes map[string]uint8 `json:"outcomes"`
	// Data has what each object's getter returns.
	Data map[string]string `json:"data"`
	// Notes belongs to the hooks.
	Notes map[string]string `json:"notes"`
}

func keyOf(caseID string) string {
	return "case:" + caseID
}

// load gives a blank record for a case that has not been opened.
func (model *Model) load(stub shim.ChaincodeStubInterface, caseID string) (*record, error) {
	if !isHex(caseID, 32) {
		return nil, badArgument("A case's id must be 64 lower-case hexadecimal digits.")
	}
	stored, err := stub.GetState(keyOf(caseID))
	if err != nil {
		return nil, err
	}
	if len(stored) == 0 {
		return model.blankRecord(), nil
	}
	var r record
	if err := json.Unmarshal(stored, &r); err != nil {
		return nil, fmt.Errorf("the record of case %s cannot be read: %w", caseID, err)
	}
	if r.Version != recordVersion || r.Fingerprint != model.Fingerprint {
		const message = "The case was opened under another model. Only the chaincode of that can run it."
		return nil, refusal{Name: "OtherModel", Message: message, Fingerprint: r.Fingerprint}
	}
	return &r, nil
}

func (model *Model) blankRecord() *record {
	data := map[string]string{}
	for _, object := range model.Objects {
		data[object.ID] = format(object.Type.blank(), "", 0)
	}
	return &record{
		Version:     recordVersion,
		Fingerprint: model.Fingerprint,
		Timers:      map[int]timer{},
		Outcomes:    map[string]uint8{},
		Data:        data,
		Notes:       map[string]string{},
	}
}

func (r *record) isOpened() bool {
	return len(r.Transactions) > 0
}

// marking has the numbers of the enabled steps and running timers, in ascending order.
type marking []int

func (m marking) has(step int) bool {
	return slices.Contains(m, step)
}

func (m marking) hasAny(first, last int) bool {
	return slices.ContainsFunc(m, func(step int) bool { return first <= step && step <= last })
}

func (m *marking) add(steps ...int) {
	*m = append(*m, steps...)
	slices.Sort(*m)
	*m = slices.Compact(*m)
}

func (m *marking) removeAll(first, last int) {
	*m = slices.DeleteFunc(*m, func(step int) bool { return first <= step && step <= last })
}

func (m *marking) remove(step int) {
	m.removeAll(step, step)
}
