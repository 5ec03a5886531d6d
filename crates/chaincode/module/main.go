// The chaincode's program. README.md says how to install it.
//
// Written by Unbraid, and replaced whenever the chaincode is generated.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"log"
	"os"
	"strconv"
	"time"

	"github.com/hyperledger/fabric-chaincode-go/v2/shim"

	"chaincode/engine"
	"chaincode/process"
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run() error {
	seconds, err := strconv.ParseUint(cmp.Or(os.Getenv("UNBRAID_CLOCK_TOLERANCE"), "30"), 10, 31)
	if err != nil || seconds == 0 {
		return errors.New("UNBRAID_CLOCK_TOLERANCE must be a number of seconds above 0")
	}
	chaincode, err := process.New(engine.Settings{Clock: time.Now, Tolerance: time.Duration(seconds) * time.Second})
	if err != nil {
		return err
	}
	address := os.Getenv("CHAINCODE_SERVER_ADDRESS")
	switch {
	case len(os.Args) == 2 && os.Args[1] == "check":
		fmt.Println("The hooks fit the model, whose fingerprint is", process.Fingerprint)
		return nil
	case address != "":
		return serve(chaincode, address)
	case os.Getenv("CORE_CHAINCODE_ID_NAME") == "":
		return errors.New("set CHAINCODE_SERVER_ADDRESS and CHAINCODE_ID to run as a service, or let a peer start this program")
	}
	return shim.Start(chaincode)
}

// serve waits for a peer to connect: Fabric's "chaincode as a service".
func serve(chaincode shim.Chaincode, address string) error {
	id := cmp.Or(os.Getenv("CHAINCODE_ID"), os.Getenv("CORE_CHAINCODE_ID_NAME"))
	if id == "" {
		return errors.New("set CHAINCODE_ID to the id of the installed package")
	}
	var tls shim.TLSProperties
	err := errors.Join(
		readNamedBy("CHAINCODE_TLS_KEY", &tls.Key),
		readNamedBy("CHAINCODE_TLS_CERT", &tls.Cert),
		readNamedBy("CHAINCODE_CLIENT_CA_CERT", &tls.ClientCACerts),
	)
	if err != nil {
		return err
	}
	tls.Disabled = tls.Key == nil && tls.Cert == nil && tls.ClientCACerts == nil
	if !tls.Disabled && (tls.Key == nil || tls.Cert == nil) {
		return errors.New("for TLS, set both CHAINCODE_TLS_KEY and CHAINCODE_TLS_CERT")
	}
	log.Printf("serving %s on %s (TLS: %t)", id, address, !tls.Disabled)
	server := shim.ChaincodeServer{CCID: id, Address: address, CC: chaincode, TLSProps: tls}
	return server.Start()
}

// readNamedBy reads the file that an environment variable names, if it is set.
func readNamedBy(variable string, contents *[]byte) (err error) {
	if path := os.Getenv(variable); path != "" {
		if *contents, err = os.ReadFile(path); err != nil {
			return fmt.Errorf("%s: %w", variable, err)
		}
	}
	return nil
}
