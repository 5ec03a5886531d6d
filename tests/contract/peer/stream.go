package main

import (
	"context"
	"crypto/x509"
	"log"
	"net"
	"time"

	"github.com/hyperledger/fabric-chaincode-go/v2/shim"
	"github.com/hyperledger/fabric-protos-go-apiv2/peer"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"

	"chaincode/engine"
)

type message = peer.ChaincodeMessage

// streams has, for each program that has been started, a function that waits for its stream.
var streams = map[string]func() shim.PeerChaincodeStream{}

func streamTo(program string) shim.PeerChaincodeStream {
	if streams[program] == nil {
		chaincode := must(models[program](engine.Settings{Clock: now, Tolerance: 30 * time.Second}))
		in, out := make(chan *message, 1), make(chan *message, 1)
		go func() { log.Panic(shim.StartInProc(program, pipe{out, in}, chaincode)) }()
		attach(program, pipe{in, out})
	}
	return streams[program]()
}

type pipe struct{ in, out chan *message }

func (p pipe) Send(m *message) error   { p.out <- m; return nil }
func (p pipe) Recv() (*message, error) { return <-p.in, nil }
func (p pipe) CloseSend() error        { return nil }

// attach takes the chaincode's registration.
func attach(program string, stream shim.PeerChaincodeStream) {
	if first := must(stream.Recv()); first.Type != peer.ChaincodeMessage_REGISTER {
		log.Panicf("%s began with %v", program, first.Type)
	}
	check(stream.Send(&message{Type: peer.ChaincodeMessage_REGISTERED}))
	check(stream.Send(&message{Type: peer.ChaincodeMessage_READY}))
	streams[program] = func() shim.PeerChaincodeStream { return stream }
}

// dial connects to chaincode that runs as a service, and waits for it to come up.
func dial(program, address, trustedBy string) bool {
	security := insecure.NewCredentials()
	if trustedBy != "" {
		roots := x509.NewCertPool()
		roots.AppendCertsFromPEM([]byte(identityOf(trustedBy).Certificate))
		security = credentials.NewClientTLSFromCert(roots, "")
	}
	client := peer.NewChaincodeClient(must(grpc.NewClient(address, grpc.WithTransportCredentials(security), grpc.WithNoProxy())))
	attach(program, must(client.Connect(context.Background(), grpc.WaitForReady(true))))
	return true
}

type support struct {
	peer.UnimplementedChaincodeSupportServer
	registered chan shim.PeerChaincodeStream
}

func (s support) Register(stream peer.ChaincodeSupport_RegisterServer) error {
	s.registered <- stream
	<-stream.Context().Done()
	return nil
}

// listen returns the address at which chaincode that a peer has started is to register.
func listen(program string) string {
	listener, server := must(net.Listen("tcp", "127.0.0.1:0")), grpc.NewServer()
	registered := make(chan shim.PeerChaincodeStream)
	peer.RegisterChaincodeSupportServer(server, support{registered: registered})
	go server.Serve(listener)
	streams[program] = func() shim.PeerChaincodeStream {
		attach(program, <-registered)
		return streams[program]()
	}
	return listener.Addr().String()
}
