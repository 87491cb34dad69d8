package process

import (
	"errors"
	"os"
	"os/exec"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

// A family is a program and all the processes that it has started. Windows
// keeps track of them in a job object, and ends them when the job is closed.
// The job is also closed if the sweep is killed.
type family struct {
	leader *os.Process
	// job is 0 if Windows refused to make one. Then only the program itself can
	// be ended.
	job windows.Handle
}

// startFamily starts a command in a process group of its own, so that Ctrl-C reaches only the sweep.
func startFamily(command *exec.Cmd, _ *os.File) (*family, error) {
	command.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
	if err := command.Start(); err != nil {
		return nil, err
	}
	job, _ := newJob(command.Process)
	return &family{leader: command.Process, job: job}, nil
}

func newJob(leader *os.Process) (windows.Handle, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return 0, err
	}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, limitErr := windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	var assignErr error
	handleErr := leader.WithHandle(func(process uintptr) {
		assignErr = windows.AssignProcessToJobObject(job, windows.Handle(process))
	})
	if err := errors.Join(limitErr, handleErr, assignErr); err != nil {
		return 0, errors.Join(err, windows.CloseHandle(job))
	}
	return job, nil
}

func (f *family) remember() {}

func (f *family) isGone() bool {
	// This is the layout of JOBOBJECT_BASIC_ACCOUNTING_INFORMATION.
	var counts struct {
		_               [4]int64
		_, _            uint32
		activeProcesses uint32
		_               uint32
	}
	if f.job == 0 {
		return true
	}
	err := windows.QueryInformationJobObject(f.job, windows.JobObjectBasicAccountingInformation,
		uintptr(unsafe.Pointer(&counts)), uint32(unsafe.Sizeof(counts)), nil)
	return err != nil || counts.activeProcesses == 0
}

// askToEnd sends Ctrl-Break, which is the nearest thing to SIGTERM. That fails
// if there is no console, and then kill ends the family later.
func (f *family) askToEnd() {
	// Send the event only while the program is alive. For the group of a
	// program that has ended, it could reach the whole console.
	_ = f.leader.WithHandle(func(process uintptr) {
		if state, _ := windows.WaitForSingleObject(windows.Handle(process), 0); state == uint32(windows.WAIT_TIMEOUT) {
			_ = windows.GenerateConsoleCtrlEvent(windows.CTRL_BREAK_EVENT, uint32(f.leader.Pid))
		}
	})
}

func (f *family) kill() {
	if f.job != 0 {
		_ = windows.TerminateJobObject(f.job, 1) // If this fails, release ends the processes.
	}
	_ = f.leader.Kill() // It may be gone already.
}

func (f *family) release() {
	if f.job != 0 {
		_ = windows.CloseHandle(f.job) // If this fails, there is nothing more to try.
	}
}
