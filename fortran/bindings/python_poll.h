/* The extension polls only for the length of its own calls. Other code in the process may call the
   same library, and could neither raise an exception nor, on every thread, wait for the GIL. */
#include <Python.h>

#include "../core/interrupt_poll.h"

/* Runs Python's signal handlers. What they leave pending is raised once the library returns. */
static bool has_python_raised(void) {
    PyGILState_STATE state = PyGILState_Ensure();
    bool raised = PyErr_Occurred() || PyErr_CheckSignals();
    PyGILState_Release(state);
    return raised;
}

static inline void start_polling(void) { prolate_set_poll(has_python_raised); }
static inline void stop_polling(void) { prolate_set_poll(0); }
