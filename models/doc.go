// Package models holds the rows that Latchkey stores and the coded error that
// its rules return. A model is never serialized to a client.
package models
