<script>
	import './tailwind.css';

	let { children } = $props();
</script>

{@render children()}
