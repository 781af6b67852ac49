/* A whole rule in double, in one call from Python.

   A small rule takes a few microseconds, and so would the four calls through f2py and the Python
   between them. This serves plain numbers. For others, or if planning fails, it returns None, and
   the general path in pyprolate/_rules/planning.py converts the arguments or raises. */
#include <Python.h>
#include <numpy/arrayobject.h>
#include <stdbool.h>

#include "prolate.h"
#include "python_poll.h"

enum { MOST_OPTIONS = 16 };
enum { CLASS, PROPERTY_CODES, BY_BANDLIMIT, SIZE, INTERVAL, THREADS, FIRST_OPTION }; /* arguments */
enum { PROPERTIES, PAIRS, NODES, WEIGHTS, MEMBER_COUNT };
static const char *const MEMBER_NAMES[] = {"_properties", "_pairs", "nodes", "weights"};
static PyObject *member_names[MEMBER_COUNT];

struct request {
    bool by_bandlimit;
    double size;
    PyObject *eps; /* as the caller gave it, for a warning to quote */
    int threads;   /* 0 leaves it to OpenMP */
    int64_t option_count;
    double options[2 * MOST_OPTIONS];
};

static bool read_number(PyObject *object, double *number) {
    if (PyFloat_Check(object)) {
        *number = PyFloat_AS_DOUBLE(object);
        return true;
    }
    if (!PyLong_CheckExact(object)) return false;
    int overflow;
    *number = (double)PyLong_AsLongLongAndOverflow(object, &overflow);
    return !overflow;
}

static bool read_threads(PyObject *object, int *threads) {
    double number;
    if (object == Py_None) return true;
    if (!PyLong_CheckExact(object) || !read_number(object, &number)) return false;
    if (number < 1 || number > INT_MAX) return false;
    *threads = (int)number;
    return true;
}

static bool add_option(struct request *request, long code, double number) {
    if (request->option_count == MOST_OPTIONS) return false;
    request->options[2 * request->option_count] = (double)code;
    request->options[2 * request->option_count++ + 1] = number;
    return true;
}

static bool read_request(PyObject *const *arguments, Py_ssize_t count, struct request *request) {
    PyObject *interval = arguments[INTERVAL];
    double lower, upper, number;
    *request = (struct request){.by_bandlimit = arguments[BY_BANDLIMIT] == Py_True, .eps = Py_None};
    if (!read_number(arguments[SIZE], &request->size) || !PyTuple_CheckExact(interval) ||
        PyTuple_GET_SIZE(interval) != 2 || !read_number(PyTuple_GET_ITEM(interval, 0), &lower) ||
        !read_number(PyTuple_GET_ITEM(interval, 1), &upper) ||
        !read_threads(arguments[THREADS], &request->threads))
        return false;
    add_option(request, PROLATE_OPTION_LOWER, lower);
    add_option(request, PROLATE_OPTION_UPPER, upper);
    for (Py_ssize_t i = FIRST_OPTION; i + 1 < count; i += 2) {
        if (arguments[i + 1] == Py_None) continue;
        long code = PyLong_AsLong(arguments[i]);
        if (code == PROLATE_OPTION_EPS) request->eps = arguments[i + 1];
        if (!read_number(arguments[i + 1], &number) || !add_option(request, code, number))
            return false;
    }
    return true;
}

/* Whatever this returns, the members that are not null are the caller's to release. */
static bool write_out(const prolate_plan_dp *plan, int threads, PyArrayObject *codes,
                      PyObject **members) {
    int64_t n;
    int fits;
    prolate_plan_size_dp(plan, &n);
    prolate_check_memory(2.0 * sizeof(double) * (double)n, &fits);
    if (!fits) return false;
    npy_intp count = PyArray_SIZE(codes), shape[] = {2, (npy_intp)n};
    if (!(members[PROPERTIES] = PyArray_SimpleNew(1, &count, NPY_DOUBLE))) return false;
    if (!(members[PAIRS] = PyArray_SimpleNew(2, shape, NPY_DOUBLE))) {
        PyErr_Clear(); /* the general path says how much was needed */
        return false;
    }
    PyArrayObject *pairs = (PyArrayObject *)members[PAIRS];
    double *x = PyArray_DATA(pairs), *numbers = PyArray_DATA((PyArrayObject *)members[PROPERTIES]);
    int status = prolate_plan_properties_dp(plan, count, PyArray_DATA(codes), numbers);
    Py_BEGIN_ALLOW_THREADS
    start_polling();
    if (!status) status = prolate_fill_rule_dp(plan, 0, 1, n, x, x + n, threads);
    stop_polling();
    Py_END_ALLOW_THREADS
    PyArray_CLEARFLAGS(pairs, NPY_ARRAY_WRITEABLE);
    return !status && (members[NODES] = PySequence_GetItem(members[PAIRS], 0)) &&
           (members[WEIGHTS] = PySequence_GetItem(members[PAIRS], 1));
}

static PyObject *new_rule(PyTypeObject *class, PyObject **members) {
    PyObject *none = PyTuple_New(0), *rule = none ? class->tp_new(class, none, NULL) : NULL;
    Py_XDECREF(none);
    for (int i = 0; rule && i < MEMBER_COUNT; i++)
        if (PyObject_GenericSetAttr(rule, member_names[i], members[i])) Py_CLEAR(rule);
    return rule;
}

static PyObject *plain_rule(PyObject *module, PyObject *const *arguments, Py_ssize_t count) {
    (void)module;
    if (count < FIRST_OPTION || !PyType_Check(arguments[CLASS]) ||
        !PyArray_Check(arguments[PROPERTY_CODES]))
        return PyErr_Format(PyExc_TypeError, "plain_rule takes a class and an array first");
    struct request request;
    prolate_plan_dp *plan = NULL;
    double bytes, warnings = 0;
    PyObject *rule = NULL, *members[MEMBER_COUNT] = {NULL};
    if (read_request(arguments, count, &request)) {
        Py_BEGIN_ALLOW_THREADS
        start_polling();
        prolate_make_plan_dp(request.by_bandlimit, request.size, request.option_count,
                             request.options, &bytes, &plan);
        stop_polling();
        Py_END_ALLOW_THREADS
    }
    PyArrayObject *codes = (PyArrayObject *)arguments[PROPERTY_CODES];
    if (plan && write_out(plan, request.threads, codes, members))
        rule = new_rule((PyTypeObject *)arguments[CLASS], members);
    if (rule) prolate_plan_property_dp(plan, PROLATE_PLAN_WARNINGS, &warnings);
    if (warnings) {
        PyObject *none = PyObject_CallMethod(rule, "_warn", "(O)", request.eps);
        if (!none) Py_CLEAR(rule);
        Py_XDECREF(none);
    }
    prolate_free_plan_dp(plan);
    for (int i = 0; i < MEMBER_COUNT; i++) Py_XDECREF(members[i]);
    return rule || PyErr_Occurred() ? rule : Py_NewRef(Py_None);
}

static PyMethodDef methods[] = {
    {"plain_rule", (PyCFunction)(void (*)(void))plain_rule, METH_FASTCALL,
     "plain_rule(Rule, property_codes, by_bandlimit, size, interval, threads, option, value, ...)\n\n"
     "Return the rule or None. An option whose value is None is left out."},
    {NULL, NULL, 0, NULL},
};

int prolate_add_plain_rule(PyObject *module) {
    if (PyArray_ImportNumPyAPI()) return -1;
    for (int i = 0; i < MEMBER_COUNT; i++)
        if (!(member_names[i] = PyUnicode_InternFromString(MEMBER_NAMES[i]))) return -1;
    return PyModule_AddFunctions(module, methods);
}
