/* CURVE keys for workers on TCP. A key file holds keys in Z85, one a line; # starts a comment line
 * when a space follows it. */
#pragma once

#include "base/error.h"
#include "base/vec.h"

#define KEY_BYTES 32

struct key {
    uint8_t bytes[KEY_BYTES];
};

typedef VEC(struct key) key_list;

/* Writes NAME.key, which only its owner can read, and NAME.pub. Overwrites neither. */
bool keys_generate(const char *name, struct error *error);

bool keys_read_secret(const char *path, struct key *secret, struct key *public_key,
                      struct error *error);

/* Appends the keys of a file, or of a folder's *.pub files. Finding none is an error. */
bool keys_read_public(const char *path, key_list *keys, struct error *error);
