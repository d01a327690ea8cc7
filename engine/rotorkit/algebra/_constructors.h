/* Cython reports wrong arguments to a constructor under the name __cinit__, which means nothing to the
 * caller. This puts the class's name there. */
#include <Python.h>

enum { RK_MOST_NAMED = 16 };
static struct {
    PyObject *type;
    vectorcallfunc construct;
} rk_named[RK_MOST_NAMED];
static int rk_named_count;

static void rk_rename_error(PyObject *type) {
    PyObject *kind, *error, *trace, *name, *text, *renamed = NULL;
    PyErr_Fetch(&kind, &error, &trace);
    PyErr_NormalizeException(&kind, &error, &trace);
    name = PyObject_GetAttrString(type, "__name__");
    text = name ? PyObject_Str(error) : NULL;
    if (text) renamed = Py_BuildValue("(N)", PyObject_CallMethod(text, "replace", "sO", "__cinit__", name));
    if (renamed) PyObject_SetAttrString(error, "args", renamed);
    Py_XDECREF(name);
    Py_XDECREF(text);
    Py_XDECREF(renamed);
    PyErr_Restore(kind, error, trace);
}

static PyObject *rk_construct(PyObject *type, PyObject *const *args, size_t count, PyObject *keywords) {
    int i = 0;
    PyObject *made;
    while (rk_named[i].type != type) i++;
    made = rk_named[i].construct(type, args, count, keywords);
    if (!made && PyErr_ExceptionMatches(PyExc_TypeError)) rk_rename_error(type);
    return made;
}

static void rk_name_constructor(PyTypeObject *type) {
    if (type->tp_vectorcall && rk_named_count < RK_MOST_NAMED) {
        rk_named[rk_named_count].type = (PyObject *)type;
        rk_named[rk_named_count++].construct = type->tp_vectorcall;
        type->tp_vectorcall = rk_construct;
    }
}
