if (a) {
	b('c');
}
