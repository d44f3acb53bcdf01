/* What every kernel returns. Kernels allocate nothing: the caller owns each buffer. */
#ifndef CS_STATUS_H
#define CS_STATUS_H

enum { CS_OK, CS_BAD_ARGUMENT, CS_NO_PATH };

#endif
