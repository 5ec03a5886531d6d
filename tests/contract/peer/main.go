// A stand-in for a Fabric peer, which takes a JSON request on each line and answers on one.
//
// It speaks the peer's protocol to the real shim. Like a peer, it answers reads from committed state
// only, keeps one event, and commits a transaction only if nothing that it read has changed.
// The tests add models.go, and build it inside a generated module.
package main

import (
	"encoding/json"
	"io"
	"log"
	"os"
	"sync/atomic"
	"time"
)

type request struct {
	// Clock sets the endorser's, in seconds since 1970.
	Clock int64
	// Endorse has proposals to simulate.
	Endorse []proposal
	// Commit is the id of a transaction that was endorsed with Keep.
	Commit string
	// Identity is an MSP id, whose certificate and key are wanted.
	Identity string
	// Dial and Listen attach a chaincode of this name that runs as a program of its own.
	Dial, Listen string
	// Address is where to dial, and TrustedBy whose certificate the chaincode has there, if any.
	Address, TrustedBy string
}

var clock atomic.Int64

func now() time.Time { return time.Unix(clock.Load(), 0) }

func main() {
	requests, answers := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for {
		var r request
		if err := requests.Decode(&r); err == io.EOF {
			return
		} else if err != nil {
			log.Fatal(err)
		}
		check(answers.Encode(answer(r)))
	}
}

func answer(r request) any {
	switch {
	case r.Clock != 0:
		clock.Store(r.Clock)
		return nil
	case r.Commit != "":
		return commit(r.Commit)
	case r.Identity != "":
		return identityOf(r.Identity)
	case r.Dial != "":
		return dial(r.Dial, r.Address, r.TrustedBy)
	case r.Listen != "":
		return listen(r.Listen)
	}
	results := []*simulation{}
	for _, p := range r.Endorse {
		results = append(results, endorse(p))
	}
	return results
}

func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
