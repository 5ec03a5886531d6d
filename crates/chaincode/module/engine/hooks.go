package engine

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
)

var hookName = regexp.MustCompile(`^On[A-Z]`)

// CheckHooks returns the user's hooks as the interface All, or says what is wrong with them. Go has
// no word for overriding, so the hook of a task that was renamed would otherwise just not be called.
func CheckHooks[All any](hooks any) (All, error) {
	wanted, written := reflect.TypeFor[All](), reflect.ValueOf(hooks)
	var problems []error
	for position := range wanted.NumMethod() {
		hook := wanted.Method(position)
		if method := written.MethodByName(hook.Name); !method.IsValid() {
			problems = append(problems, fmt.Errorf("write the hook %s in process/hooks.go", hook.Name))
		} else if method.Type() != hook.Type {
			problems = append(problems, fmt.Errorf("the hook %s in process/hooks.go must be a %v", hook.Name, hook.Type))
		}
	}
	for position := range written.NumMethod() {
		name := written.Type().Method(position).Name
		if _, isWanted := wanted.MethodByName(name); !isWanted && hookName.MatchString(name) {
			problems = append(problems, fmt.Errorf("%s in process/hooks.go is the hook of no step: rename or remove it", name))
		}
	}
	all, _ := hooks.(All)
	return all, errors.Join(problems...)
}
