package main

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"math/big"
	"net"
	"time"
)

type identity struct {
	Certificate string `json:"certificate"`
	Key         string `json:"key"`
}

var identities = map[string]identity{}

// identityOf is a self-signed certificate that serves a client, and a server on loopback.
func identityOf(mspID string) identity {
	if _, isKnown := identities[mspID]; !isKnown {
		key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
		template := &x509.Certificate{
			SerialNumber: big.NewInt(1),
			Subject:      pkix.Name{CommonName: "user", Organization: []string{mspID}, OrganizationalUnit: []string{"client"}},
			NotAfter:     time.Now().Add(24 * time.Hour),
			IPAddresses:  []net.IP{net.IPv4(127, 0, 0, 1)},
		}
		identities[mspID] = identity{
			asPEM("CERTIFICATE", must(x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key))),
			asPEM("PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(key))),
		}
	}
	return identities[mspID]
}

func asPEM(kind string, der []byte) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
}
