package engine

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Type is what an object holds.
type Type int

const (
	// Integer is an int64.
	Integer Type = iota
	// Boolean is a bool.
	Boolean
	// Text is a string in UTF-8. JSON is text too, and is not checked.
	Text
	// Hashed is written as a Hash, and read as a Digest.
	Hashed
)

// Hash is the hash of a value that stays with its writer.
type Hash [32]byte

// MarshalText gives 64 lower-case hexadecimal digits.
func (hash Hash) MarshalText() ([]byte, error) {
	return hex.AppendEncode(nil, hash[:]), nil
}

// UnmarshalText takes what MarshalText gives.
func (hash *Hash) UnmarshalText(text []byte) error {
	if !isHex(string(text), len(hash)) {
		return errors.New("must be 64 lower-case hexadecimal digits")
	}
	_, err := hex.Decode(hash[:], text)
	return err
}

// Digest is all that the ledger knows of a value that stays with its last writer.
type Digest struct {
	Hash Hash `json:"hash"`
	// Writer is an MSP id, or empty if nothing has been written.
	Writer string `json:"writer"`
	// Actor is the writer's position among the parties.
	Actor int `json:"actor"`
}

func isHex(text string, bytes int) bool {
	return len(text) == 2*bytes && strings.Trim(text, "0123456789abcdef") == ""
}

func (t Type) blank() any {
	return [...]any{Integer: int64(0), Boolean: false, Text: "", Hashed: Hash{}}[t]
}

// parse reads an argument. It is stricter than the contract API, which takes "" for 0 and false.
func (t Type) parse(text string) (any, error) {
	switch t {
	case Integer:
		number, err := strconv.ParseInt(text, 10, 64)
		if err != nil {
			return nil, errors.New("must be a whole number of 64 bits")
		}
		return number, nil
	case Boolean:
		if text != "true" && text != "false" {
			return nil, errors.New("must be true or false")
		}
		return text == "true", nil
	case Hashed:
		var hash Hash
		err := hash.UnmarshalText([]byte(text))
		return hash, err
	default:
		if !utf8.ValidString(text) {
			return nil, errors.New("must be UTF-8")
		}
		return text, nil
	}
}

// format gives what an object's getter returns, which is also how it is stored.
func format(value any, writer string, actor int) string {
	if hash, isHash := value.(Hash); isHash {
		return encode(Digest{hash, writer, actor})
	}
	return fmt.Sprint(value)
}

// parseValues reads the arguments of a step: what it writes, then any outcome.
func (model *Model) parseValues(step *Step, texts []string) ([]any, error) {
	var values []any
	for position, written := range step.Writes {
		object := model.Objects[written]
		value, err := object.Type.parse(texts[position])
		if err != nil {
			return nil, badArgument("The value of “%s” %v.", object.ID, err)
		}
		values = append(values, value)
	}
	if step.takesOutcome() {
		outcome, err := strconv.ParseUint(texts[len(values)], 10, 8)
		if err != nil || int(outcome) >= step.Outcomes {
			return nil, badArgument("The outcome must be a number from 0 to %d.", step.Outcomes-1)
		}
		values = append(values, uint8(outcome))
	}
	return values, nil
}

// blankValues is what the hook of a task of the chain starts from.
func (model *Model) blankValues(step *Step) []any {
	var values []any
	for _, written := range step.Writes {
		values = append(values, model.Objects[written].Type.blank())
	}
	if step.takesOutcome() {
		values = append(values, uint8(0))
	}
	return values
}

func parseRuns(text string, frames int) ([]uint32, error) {
	var runs []uint32
	if json.Unmarshal([]byte(text), &runs) != nil || len(runs) != frames {
		return nil, badArgument("The runs must be a JSON list of %d numbers, one for each frame.", frames)
	}
	return runs, nil
}

func parseNumber(text, what string) (int, error) {
	number, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return 0, badArgument("The %s must be a number.", what)
	}
	return int(number), nil
}
