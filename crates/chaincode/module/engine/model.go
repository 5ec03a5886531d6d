// Package engine runs the cases of a model on Hyperledger Fabric. It is the same for every model.
//
// Written by Unbraid, and replaced whenever the chaincode is generated.
package engine

// Model is the on-chain part of a process.
type Model struct {
	// Fingerprint differs between models. It proves nothing about the code.
	Fingerprint string
	// Parties has the ids of the actors, in the order in which a case binds them.
	Parties []string
	// Opener is the party who may open a case, or Chain if any party may.
	Opener  int
	Objects []Object
	// Steps is in the order of reading: every flow leads forward, except one that repeats a loop.
	Steps    []Step
	OnOpen   func(*Tx) error
	OnFinish func(*Tx) error
}

// Chain stands for no party: the step happens within the transaction that enables it.
const Chain = -1

// Object is a value that each case keeps.
type Object struct {
	ID   string
	Type Type
	// Getter is the method that returns it.
	Getter string
}

// Kind is what a step does with the case's marking.
type Kind int

const (
	// Start is the first step, which opening a case completes.
	Start Kind = iota
	// Plain does its work, if it has any, and enables the next step.
	Plain
	// TrackedStart is a plain step that starts a tracked task. The next step ends that.
	TrackedStart
	// Fork enables each of its branches.
	Fork
	// Join waits until nothing is enabled between its fork and itself.
	Join
	// Choice follows the outcome of the step directly before it.
	Choice
	// FrameStart starts the timer of the innermost of its frames.
	FrameStart
	// FrameEnd makes the frame that comes next done.
	FrameEnd
	// Frame comes after its body, and is marked while its timer runs.
	Frame
	// WaitStart starts the timer of the wait that comes next.
	WaitStart
	// Wait is marked while its timer runs.
	Wait
	// End is the last step, and stays marked.
	End
)

// Step is a node of the model. Its position is the number by which events and views name it.
type Step struct {
	Name string
	Kind Kind
	// Actor is the party who sends it, or Chain.
	Actor int
	// Next has the steps that follow: one, or one for each branch.
	Next []int
	// Announced says whether it has an event of its own.
	Announced bool
	// Frames has the frames around it, outermost first.
	Frames []int
	// First is the fork of a join, or the start of a frame.
	First int

	// Writes has the objects that it takes a value for.
	Writes []int
	// Hook is given those values, then any outcome, and returns them or others.
	Hook func(*Tx, []any) ([]any, error)

	// Decision is the id of the decision that it makes or follows, which has so many Outcomes.
	Decision string
	Outcomes int
	// Decide is set where the model says what the outcome is.
	Decide func(*Tx) uint8
	// Ways has the outcome for each of a choice's next steps.
	Ways []uint8
	// Done and Late are the outcomes of a frame.
	Done, Late uint8

	// A timer is due After so many seconds, or At so many seconds since 1970.
	After, At int64
	// Resets has the timers whose runs are counted afresh once a run of this frame has ended.
	Resets []int
}

// takesOutcome is whether the sender or the hook of a task says what it decides.
func (step *Step) takesOutcome() bool {
	return step.Decision != "" && step.Decide == nil
}

func (model *Model) hasTimers() bool {
	for _, step := range model.Steps {
		if step.Kind == Frame || step.Kind == Wait {
			return true
		}
	}
	return false
}
