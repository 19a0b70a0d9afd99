export * from './Button';
export * from './UserCard';
