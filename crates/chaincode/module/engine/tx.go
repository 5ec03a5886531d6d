package engine

import (
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/hyperledger/fabric-chaincode-go/v2/shim"
	"github.com/hyperledger/fabric-protos-go-apiv2/common"
	"github.com/hyperledger/fabric-protos-go-apiv2/msp"
	"github.com/hyperledger/fabric-protos-go-apiv2/peer"
	"google.golang.org/protobuf/proto"
)

// Tx is one transaction of one case. It works on a copy of the case's record, so its steps and
// hooks see what those before them wrote, which Fabric's own GetState would not show.
type Tx struct {
	model  *Model
	stub   shim.ChaincodeStubInterface
	caseID string
	record *record
	sender string
	// stamp is the client's time and clock this endorser's. The clock may only lead to a refusal:
	// if it went into a result, endorsers would disagree.
	stamp, clock int64
	// outcome is the latest decision, which the step directly after it follows.
	outcome uint8
	events  []event
}

type event map[string]any

// CaseID is the id of the case.
func (tx *Tx) CaseID() string { return tx.caseID }

// Case has the salt and the organisations of the case.
func (tx *Tx) Case() Case {
	c := tx.record.Case
	c.Parties = slices.Clone(c.Parties)
	return c
}

// Sender is the MSP id of the client. On a timer's way it may be anyone's.
func (tx *Tx) Sender() string { return tx.sender }

// Time is the same for all endorsers, unlike time.Now.
func (tx *Tx) Time() time.Time { return time.Unix(tx.record.Time, 0).UTC() }

// Stub reaches the rest of Fabric. A key that a hook creates falls under the chaincode's
// endorsement policy and can conflict between cases, and an event that it sets is dropped.
func (tx *Tx) Stub() shim.ChaincodeStubInterface { return tx.stub }

// Note is what SetNote has kept under this key in this case, or "".
func (tx *Tx) Note(key string) string { return tx.record.Notes[key] }

// SetNote keeps text with the case, for later hooks.
func (tx *Tx) SetNote(key, text string) { tx.record.Notes[key] = text }

// Text is the value of the object at this position. Hooks use the getters of the process.
func (tx *Tx) Text(object int) string { return tx.record.Data[tx.model.Objects[object].ID] }

// Boolean is Text for a boolean.
func (tx *Tx) Boolean(object int) bool { return tx.Text(object) == "true" }

// Integer is Text for an integer.
func (tx *Tx) Integer(object int) int64 {
	number, _ := strconv.ParseInt(tx.Text(object), 10, 64) // format wrote it
	return number
}

// Digest is Text for a digest.
func (tx *Tx) Digest(object int) (digest Digest) {
	_ = json.Unmarshal([]byte(tx.Text(object)), &digest) // format wrote it
	return digest
}

// Outcome is the latest of a decision, or its first if it has not been made.
func (tx *Tx) Outcome(decision string) uint8 { return tx.record.Outcomes[decision] }

// begin checks what every transaction must pass, and loads the case, which may not exist yet.
func (c *Contract) begin(stub shim.ChaincodeStubInterface, caseID string) (*Tx, error) {
	stamp, err := stub.GetTxTimestamp()
	if err != nil {
		return nil, err
	}
	clock := c.settings.Clock()
	if skew := clock.Sub(stamp.AsTime()).Abs(); skew > c.settings.Tolerance {
		r := refuse("ClockSkew", "The timestamp is more than %v from this endorser's clock.", c.settings.Tolerance)
		seconds := clock.Unix()
		r.Clock = &seconds
		return nil, r
	}
	tx := &Tx{model: c.model, stub: stub, caseID: caseID, stamp: stamp.GetSeconds(), clock: clock.Unix()}
	if tx.sender, err = senderOf(stub); err != nil {
		return nil, err
	}
	if tx.record, err = c.model.load(stub, caseID); err != nil {
		return nil, err
	}
	called, err := calledChaincode(stub)
	if err != nil {
		return nil, err
	}
	if tx.record.isOpened() && called != tx.record.Chaincode {
		return nil, refuse("IndirectCall", "Send this to %q itself: Fabric drops the event of a chaincode that another one calls.", tx.record.Chaincode)
	}
	tx.record.Chaincode = called
	tx.record.Time = max(tx.record.Time, tx.stamp)
	return tx, nil
}

// resume is begin for a case that must exist.
func (c *Contract) resume(stub shim.ChaincodeStubInterface, caseID string) (*Tx, error) {
	tx, err := c.begin(stub, caseID)
	if err == nil && !tx.record.isOpened() {
		return nil, unknownCase(caseID)
	}
	return tx, err
}

// senderOf is the client's MSP id. The peer has checked its certificate and signature.
func senderOf(stub shim.ChaincodeStubInterface) (string, error) {
	creator, err := stub.GetCreator()
	var identity msp.SerializedIdentity
	err = errors.Join(err, proto.Unmarshal(creator, &identity))
	return identity.GetMspid(), err
}

// calledChaincode is the name of the chaincode to which the client sent its proposal.
func calledChaincode(stub shim.ChaincodeStubInterface) (string, error) {
	signed, err := stub.GetSignedProposal()
	var (
		proposal  peer.Proposal
		header    common.Header
		channel   common.ChannelHeader
		extension peer.ChaincodeHeaderExtension
	)
	err = errors.Join(
		err,
		proto.Unmarshal(signed.GetProposalBytes(), &proposal),
		proto.Unmarshal(proposal.GetHeader(), &header),
		proto.Unmarshal(header.GetChannelHeader(), &channel),
		proto.Unmarshal(channel.GetExtension(), &extension),
	)
	return extension.GetChaincodeId().GetName(), err
}

// commit writes the record and sets the transaction's one event, whose payload it returns.
func (tx *Tx) commit() (string, error) {
	r := tx.record
	for key, text := range r.Notes {
		if !utf8.ValidString(key) || !utf8.ValidString(text) {
			return "", hookRefused(errors.New("A note must be UTF-8."))
		}
	}
	r.Transactions = append(r.Transactions, tx.stub.GetTxID())
	if err := tx.stub.PutState(keyOf(tx.caseID), []byte(encode(r))); err != nil {
		return "", err
	}
	payload := encode(map[string]any{
		"caseId":   tx.caseID,
		"sequence": len(r.Transactions),
		"time":     r.Time,
		"events":   tx.events,
		"data":     r.Data,
	})
	return payload, tx.stub.SetEvent("Advanced", []byte(payload))
}
