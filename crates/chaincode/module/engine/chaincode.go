package engine

import (
	"log"
	"reflect"
	"runtime/debug"
	"strings"
	"time"

	"github.com/hyperledger/fabric-chaincode-go/v2/shim"
	"github.com/hyperledger/fabric-contract-api-go/v2/contractapi"
	"github.com/hyperledger/fabric-protos-go-apiv2/peer"
)

// Settings are one endorser's own.
type Settings struct {
	// Clock is held against each transaction's timestamp, and against deadlines.
	Clock func() time.Time
	// Tolerance is how far a timestamp may be from the clock.
	Tolerance time.Duration
}

// Contract has the functions that every model has. The contract API serves each exported method.
type Contract struct {
	contractapi.Contract
	model    *Model
	settings Settings
}

// NewContract is for the process to embed in its own.
func NewContract(model *Model, settings Settings) Contract {
	return Contract{model: model, settings: settings}
}

// NewChaincode serves a contract that embeds one for this model.
func NewChaincode(contract contractapi.ContractInterface, model *Model) (shim.Chaincode, error) {
	audit := &audit{model: model}
	api, err := contractapi.NewChaincode(contract, audit)
	if err != nil {
		return nil, err
	}
	served := chaincode{api, map[string]function{}}
	served.add("", contract)
	served.add("audit:", audit)
	return served, nil
}

// chaincode stands before the contract API, which would ignore surplus arguments, word its errors
// for people only, and let a panic end the program.
type chaincode struct {
	api       *contractapi.ContractChaincode
	functions map[string]function
}

type function struct {
	method    string
	arguments int
}

func (cc chaincode) add(prefix string, contract any) {
	methods := reflect.TypeOf(contract)
	for position := range methods.NumMethod() {
		method := methods.Method(position)
		if method.Type.NumIn() < 2 || method.Type.In(1) != reflect.TypeFor[Context]() {
			continue
		}
		// Two underscores mark a name that a method cannot have, such as the API's own GetName.
		name := strings.TrimSuffix(method.Name, "__")
		found := function{prefix + method.Name, method.Type.NumIn() - 2}
		cc.functions[prefix+name] = found
		cc.functions[prefix+strings.ToLower(name[:1])+name[1:]] = found
	}
}

// Init has nothing to set up. It succeeds, in case a definition requires it.
func (cc chaincode) Init(shim.ChaincodeStubInterface) *peer.Response {
	return shim.Success(nil)
}

func (cc chaincode) Invoke(stub shim.ChaincodeStubInterface) (response *peer.Response) {
	defer func() {
		if cause := recover(); cause != nil {
			log.Printf("transaction %s panicked: %v\n%s", stub.GetTxID(), cause, debug.Stack())
			response = shim.Error(refuse("Panicked", "%v", cause).Error())
		}
	}()
	name, arguments := stub.GetFunctionAndParameters()
	called, isKnown := cc.functions[name]
	switch {
	case strings.HasPrefix(name, contractapi.SystemContractName+":"):
		return cc.api.Invoke(stub)
	case !isKnown:
		return shim.Error(badArgument("The chaincode has no function %.100q.", name).Error())
	case len(arguments) != called.arguments:
		return shim.Error(badArgument("%s takes %d arguments, not %d.", name, called.arguments, len(arguments)).Error())
	}
	return cc.api.Invoke(routed{stub, called.method})
}

// routed is a call under the name of its method.
type routed struct {
	shim.ChaincodeStubInterface
	method string
}

func (stub routed) GetFunctionAndParameters() (string, []string) {
	_, arguments := stub.ChaincodeStubInterface.GetFunctionAndParameters()
	return stub.method, arguments
}
