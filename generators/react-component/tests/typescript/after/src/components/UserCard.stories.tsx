import { UserCard } from './UserCard';

const meta = { component: UserCard };
export default meta;

export const WithText = { args: { children: 'Hello' } };
