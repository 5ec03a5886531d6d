package engine

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/hyperledger/fabric-protos-go-apiv2/common"
	"github.com/hyperledger/fabric-protos-go-apiv2/msp"
	"google.golang.org/protobuf/proto"
)

// Case is one run of the process. Its id is the hash of these fields, so nobody can use that id
// with other organisations.
type Case struct {
	// Salt tells cases of the same parties apart.
	Salt string `json:"salt"`
	// Parties has an MSP id for each actor.
	Parties []string `json:"parties"`
	// Neutral is an organisation that endorses and takes no step, or empty.
	Neutral string `json:"neutral,omitempty"`
}

func (model *Model) parseCase(text string) (Case, error) {
	var c Case
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	switch {
	case !json.Valid([]byte(text)) || decoder.Decode(&c) != nil:
		return c, badArgument(`A case must be a JSON object with "salt", "parties" and optionally "neutral".`)
	case !isHex(c.Salt, 16):
		return c, badArgument("The salt must be 32 lower-case hexadecimal digits.")
	case len(c.Parties) != len(model.Parties):
		return c, badArgument("The parties must be the MSP ids of %s, in this order.", strings.Join(model.Parties, ", "))
	case strings.ContainsFunc(strings.Join(c.Parties, "")+c.Neutral, unicode.IsControl):
		return c, badArgument("An MSP id must have no control character.")
	case c.Neutral != "" && slices.Contains(c.Parties, c.Neutral):
		return c, badArgument("The neutral endorser must not be a party.")
	}
	return c, nil
}

func (c Case) id() string {
	lines := slices.Concat([]string{c.Salt}, c.Parties, []string{c.Neutral, ""})
	return fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(lines, "\n"))))
}

// endorsers counts an organisation once, however many roles it has.
func (c Case) endorsers() []string {
	all := slices.Clone(c.Parties)
	if c.Neutral != "" {
		all = append(all, c.Neutral)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// policy asks for the peers of a majority of the endorsers. The shim's package statebased can
// only ask for all of them, which would let each block an expiry.
func (c Case) policy() ([]byte, error) {
	endorsers := c.endorsers()
	majority := &common.SignaturePolicy_NOutOf{N: int32(len(endorsers)/2 + 1)}
	envelope := &common.SignaturePolicyEnvelope{
		Rule: &common.SignaturePolicy{Type: &common.SignaturePolicy_NOutOf_{NOutOf: majority}},
	}
	for position, endorser := range endorsers {
		// A member could be any client, which would sign without running the chaincode.
		role, err := proto.Marshal(&msp.MSPRole{MspIdentifier: endorser, Role: msp.MSPRole_PEER})
		if err != nil {
			return nil, err
		}
		principal := &msp.MSPPrincipal{PrincipalClassification: msp.MSPPrincipal_ROLE, Principal: role}
		envelope.Identities = append(envelope.Identities, principal)
		signed := &common.SignaturePolicy_SignedBy{SignedBy: int32(position)}
		majority.Rules = append(majority.Rules, &common.SignaturePolicy{Type: signed})
	}
	return proto.Marshal(envelope)
}
