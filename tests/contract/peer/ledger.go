package main

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"log"
	"reflect"
	"strconv"

	"github.com/hyperledger/fabric-protos-go-apiv2/common"
	"github.com/hyperledger/fabric-protos-go-apiv2/msp"
	"github.com/hyperledger/fabric-protos-go-apiv2/peer"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"
)

type proposal struct {
	// Program runs it, on the keys of Chaincode. The client sent it to Via, if that is another.
	Program, Chaincode, Via string
	From                    string
	// Args is in base64, so that it need not be UTF-8.
	Args [][]byte
	// Stamp is the client's time, if that is not the endorser's.
	Stamp int64
	// Keep has it endorsed a second time, and kept for a commit.
	Keep bool
}

type simulation struct {
	TxID     string            `json:"txId"`
	Status   int32             `json:"status"`
	Message  string            `json:"message"`
	Payload  string            `json:"payload"`
	Event    []string          `json:"event"`
	Reads    map[string]int    `json:"reads"`
	Writes   map[string]string `json:"writes"`
	Policies map[string]policy `json:"policies"`
}

type policy struct {
	Needed int32    `json:"needed"`
	Of     []string `json:"of"`
}

type entry struct {
	value   string
	version int
}

var (
	state     = map[string]entry{}
	endorsed  = map[string]*simulation{}
	proposals int
)

func endorse(p proposal) *simulation {
	proposals++
	first := simulate(p)
	if p.Keep {
		if second := simulate(p); !reflect.DeepEqual(first, second) {
			log.Panicf("two endorsers disagree:\n%+v\n%+v", first, second)
		}
		endorsed[first.TxID] = first
	}
	return first
}

func commit(txID string) string {
	s := endorsed[txID]
	delete(endorsed, txID)
	for key, version := range s.Reads {
		if state[key].version != version {
			return peer.TxValidationCode_MVCC_READ_CONFLICT.String()
		}
	}
	for key, value := range s.Writes {
		state[key] = entry{value, state[key].version + 1}
	}
	return peer.TxValidationCode_VALID.String()
}

func encoded(m proto.Message) []byte { return must(proto.Marshal(m)) }

func decoded[M proto.Message](bytes []byte, m M) M {
	check(proto.Unmarshal(bytes, m))
	return m
}

// transaction is the message by which a peer hands a proposal to chaincode.
func transaction(p proposal) *message {
	creator := encoded(&msp.SerializedIdentity{Mspid: p.From, IdBytes: []byte(identityOf(p.From).Certificate)})
	nonce := strconv.Itoa(proposals)
	txID := fmt.Sprintf("%x", sha256.Sum256(append([]byte(nonce), creator...)))
	called, input := &peer.ChaincodeID{Name: cmp.Or(p.Via, p.Chaincode)}, &peer.ChaincodeInput{Args: p.Args}
	header := &common.Header{
		ChannelHeader: encoded(&common.ChannelHeader{
			Type:      int32(common.HeaderType_ENDORSER_TRANSACTION),
			ChannelId: "channel",
			TxId:      txID,
			Timestamp: &timestamppb.Timestamp{Seconds: cmp.Or(p.Stamp, clock.Load())},
			Extension: encoded(&peer.ChaincodeHeaderExtension{ChaincodeId: called}),
		}),
		SignatureHeader: encoded(&common.SignatureHeader{Creator: creator, Nonce: []byte(nonce)}),
	}
	invocation := &peer.ChaincodeInvocationSpec{ChaincodeSpec: &peer.ChaincodeSpec{ChaincodeId: called, Input: input}}
	payload := &peer.ChaincodeProposalPayload{Input: encoded(invocation)}
	signed := &peer.SignedProposal{ProposalBytes: encoded(&peer.Proposal{Header: encoded(header), Payload: encoded(payload)})}
	return &message{Type: peer.ChaincodeMessage_TRANSACTION, Payload: encoded(input), Txid: txID, ChannelId: "channel", Proposal: signed}
}

func simulate(p proposal) *simulation {
	stream, sent := streamTo(p.Program), transaction(p)
	s := &simulation{TxID: sent.Txid, Reads: map[string]int{}, Writes: map[string]string{}, Policies: map[string]policy{}}
	check(stream.Send(sent))
	for {
		reply := &message{Type: peer.ChaincodeMessage_RESPONSE, Txid: sent.Txid, ChannelId: sent.ChannelId}
		switch m := must(stream.Recv()); m.Type {
		case peer.ChaincodeMessage_GET_STATE:
			key := p.Chaincode + "/" + decoded(m.Payload, &peer.GetState{}).Key
			s.Reads[key], reply.Payload = state[key].version, []byte(state[key].value)
		case peer.ChaincodeMessage_PUT_STATE:
			put := decoded(m.Payload, &peer.PutState{})
			s.Writes[p.Chaincode+"/"+put.Key] = string(put.Value)
		case peer.ChaincodeMessage_PUT_STATE_METADATA:
			put := decoded(m.Payload, &peer.PutStateMetadata{})
			s.Policies[p.Chaincode+"/"+put.Key] = policyIn(put.Metadata.Value)
		case peer.ChaincodeMessage_COMPLETED:
			response := decoded(m.Payload, &peer.Response{})
			s.Status, s.Message, s.Payload = response.Status, response.Message, string(response.Payload)
			if event := m.ChaincodeEvent; event != nil {
				s.Event = []string{event.EventName, string(event.Payload)}
			}
			return s
		default:
			log.Panicf("the chaincode sent %v: %s", m.Type, m.Payload)
		}
		check(stream.Send(reply))
	}
}

func policyIn(bytes []byte) policy {
	envelope := decoded(bytes, &common.SignaturePolicyEnvelope{})
	found := policy{Needed: envelope.Rule.GetNOutOf().N}
	for _, rule := range envelope.Rule.GetNOutOf().Rules {
		role := decoded(envelope.Identities[rule.GetSignedBy()].Principal, &msp.MSPRole{})
		found.Of = append(found.Of, role.MspIdentifier+"."+role.Role.String())
	}
	return found
}
